using System.Numerics;

namespace DbpCluster.Arrays.Channels;

/// <summary>Chooses what to skip of a channel in which some values are missing.</summary>
internal static class MissingValues
{
    /// <summary>The samples and the users that lack no value, or null where all are whole.</summary>
    /// <remarks>
    /// Those that lack everything go first. Of the rest, either the samples with a gap go or the users with one: whichever leaves
    /// more, as long as so many users remain.
    /// </remarks>
    public static (int[] Samples, int[] Users)? Kept(ChannelArray channel, int usersNeeded)
    {
        var (lacks, column) = (new bool[channel.Samples, channel.Users], new Complex[channel.Antennas]);
        for (var matrix = 0; matrix < channel.Matrices; matrix++)
        {
            for (var at = 0; at < channel.Columns; at++)
            {
                channel.CopyColumn(matrix, at, 0, column);
                lacks[matrix / channel.Subcarriers, at / channel.Layers] |= !Array.TrueForAll(column, Complex.IsFinite);
            }
        }

        int[] samples = [.. Enumerable.Range(0, channel.Samples)], users = [.. Enumerable.Range(0, channel.Users)];
        samples = Array.FindAll(samples, sample => users.Any(user => !lacks[sample, user]));
        users = Array.FindAll(users, user => samples.Any(sample => !lacks[sample, user]));
        var wholeSamples = Array.FindAll(samples, sample => users.All(user => !lacks[sample, user]));
        var wholeUsers = Array.FindAll(users, user => samples.All(sample => !lacks[sample, user]));
        return wholeSamples.Length == channel.Samples && wholeUsers.Length == channel.Users ? null
            : wholeUsers.Length >= usersNeeded && samples.Length * wholeUsers.Length > wholeSamples.Length * users.Length
                ? (samples, wholeUsers)
            : (wholeSamples, users);
    }
}
