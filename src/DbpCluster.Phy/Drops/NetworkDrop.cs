using System.Numerics;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Drops;

/// <summary>Which clusters serve a user of a cell-free network.</summary>
internal enum Serving
{
    All,

    /// <summary>A cluster serves the strongest user of each pilot, and every user whose strongest cluster it is.</summary>
    UserCentric,

    /// <summary>Only the user's strongest cluster, as in a network of small cells.</summary>
    Strongest,
}

/// <summary>One drop of a cell-free network: the places, the gains, the pilots, and who serves whom.</summary>
/// <remarks>
/// Pilots and user-centric clusters follow Demir, Björnson and Sanguinetti, "Foundations of user-centric cell-free massive
/// MIMO", 2021, section 4.4.
/// </remarks>
internal sealed class NetworkDrop
{
    // The shadowing of two users who stand so far apart has a correlation of a half.
    private const double ShadowingHalvesAt = 9;

    // Each user's received power, as [site][user].
    private readonly double[][] _powers;

    public NetworkDrop(NetworkArea area, int sites, IReadOnlyList<double> userPowers, int pilots, long seed, long frame)
    {
        Sites = area.Sites.In(area.Side, sites, CounterRandom.For(seed, frame, Purpose.Sites));
        Users = area.Users.In(area.Side, userPowers.Count, CounterRandom.For(seed, frame, Purpose.Positions));
        var shadowing = Shadowing(area, CounterRandom.For(seed, frame, Purpose.Shadowing));
        Gains =
        [
            .. Sites.Select((site, c) => Users.Select(
                (user, k) => Math.Pow(10, (area.GainDbAt(area.Offset(site, user).Magnitude) + shadowing[k, c]) / 10)).ToArray()),
        ];
        _powers = [.. Gains.Select(gains => gains.Zip(userPowers, (gain, power) => gain * power).ToArray())];
        Streams = DataStream.Sharing(pilots, _powers);
    }

    public IReadOnlyList<Complex> Sites { get; }

    public IReadOnlyList<Complex> Users { get; }

    /// <summary>The path gains with shadowing, as [site][user].</summary>
    public IReadOnlyList<double[]> Gains { get; }

    public IReadOnlyList<DataStream> Streams { get; }

    /// <summary>Whether a site serves a user, as [site][user].</summary>
    public bool[][] Served(Serving rule)
    {
        double[] strongest = [.. Users.Select((_, user) => _powers.Max(site => site[user]))];
        return Array.ConvertAll(_powers, powers =>
        {
            var ofPilot = new double[Streams.Count];
            foreach (var (user, pilot) in Streams)
            {
                ofPilot[pilot] = Math.Max(ofPilot[pilot], powers[user]);
            }

            return Streams.Select(stream => rule == Serving.All || powers[stream.User] == strongest[stream.User]
                || (rule == Serving.UserCentric && powers[stream.User] == ofPilot[stream.Pilot])).ToArray();
        });
    }

    /// <summary>In dB, as [user, site]. It is correlated between users near each other, and independent between sites.</summary>
    private Matrix<double> Shadowing(NetworkArea area, CounterRandom random)
    {
        var normals = CreateMatrix.Dense<double>(Users.Count, Sites.Count);
        var lanes = new ComplexLanes[Users.Count];
        for (var site = 0; site < Sites.Count; site++)
        {
            if (site % Lanes.Count == 0)
            {
                random.Normals(0, System.Numerics.Vector<uint>.Indices + new System.Numerics.Vector<uint>((uint)site), lanes);
            }

            normals.SetColumn(site, Array.ConvertAll(lanes, value => Math.Sqrt(2) * value.Re[site % Lanes.Count]));
        }

        // On a torus, distances along chords always give a valid correlation. Where it matters, they are the true ones.
        double Chord(double offset) => area.Wraps ? area.Side / Math.PI * Math.Sin(Math.PI * offset / area.Side) : offset;
        double Apart(Complex offset) => double.Hypot(Chord(offset.Real), Chord(offset.Imaginary));
        var correlation = CreateMatrix.Dense(
            Users.Count, Users.Count,
            (i, j) => i == j ? 1 + 1e-9 : Math.Pow(0.5, Apart(Users[i] - Users[j]) / ShadowingHalvesAt));
        return area.ShadowingDb * (correlation.Cholesky().Factor * normals);
    }
}
