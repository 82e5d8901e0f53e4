namespace DbpCluster.Phy.Drops;

/// <summary>One column of H: a sequence of symbols that a user sends or receives.</summary>
/// <param name="User">Whose it is.</param>
/// <param name="Pilot">Which of the orthogonal pilots it uses. Where there are fewer than streams, some are shared.</param>
internal readonly record struct DataStream(int User, int Pilot)
{
    /// <summary>Each user's layers lie side by side, and stream k uses pilot k.</summary>
    public static DataStream[] Of(int users, int layers = 1) =>
        [.. Enumerable.Range(0, users * layers).Select(k => new DataStream(k / layers, k))];

    /// <summary>
    /// Once all pilots are in use, each further user takes the one with the least power at its strongest cluster.
    /// </summary>
    /// <param name="pilots">How many there are.</param>
    /// <param name="powers">The received powers, as [cluster][user].</param>
    public static DataStream[] Sharing(int pilots, IReadOnlyList<double[]> powers)
    {
        var streams = Of(powers[0].Length);
        for (var user = pilots; user < streams.Length; user++)
        {
            var (strongest, loads) = (powers.MaxBy(cluster => cluster[user])!, new double[pilots]);
            for (var earlier = 0; earlier < user; earlier++)
            {
                loads[streams[earlier].Pilot] += strongest[earlier];
            }

            streams[user] = new(user, Array.IndexOf(loads, loads.Min()));
        }

        return streams;
    }

    /// <summary>The other streams that use this one's pilot, in order.</summary>
    public static int[] OthersOnPilot(IReadOnlyList<DataStream> streams, int stream) =>
        [.. Enumerable.Range(0, streams.Count).Where(other => other != stream && streams[other].Pilot == streams[stream].Pilot)];
}
