using System.Diagnostics;
using System.Numerics;
using DbpCluster.Phy.Plugins;

namespace DbpCluster.Cli.Tests.Plugins;

/// <summary>What the two probes share: they add up HᴴH along a chain, and can kill their own node once.</summary>
public abstract class ChainProbe
{
    public Combine Combine { get; } = Combine.Sequential;

    /// <summary>If there is such a file when cluster 1 is called, it is removed and that cluster's node is killed.</summary>
    public string Fuse { get; set; } = "none";

    protected static Complex[] Sum(ReadOnlySpan<Complex> own, IEnumerable<Message> others, string name) =>
        others.Aggregate(own.ToArray(), (sum, other) => [.. sum.Zip(other.Complexes(name).ToArray(), Complex.Add)]);

    /// <summary>One user's energy so far, as a Hermitian matrix of one entry.</summary>
    protected Message Energy(ClusterInput local)
    {
        if (local.Index == 1 && Fuse != "none" && File.Exists(Fuse))
        {
            File.Delete(Fuse);
            using var node = Process.GetProcessById(int.Parse(File.ReadAllText("/proc/self/stat").Split(") ")[1].Split(' ')[1]));
            node.Kill();
        }

        Assert.Equal(local.Index == 0 ? [] : [local.Index - 1], local.Below.Keys);
        Complex[] own = [.. local.H.ToArray().Chunk(local.Antennas).Select(h => h.Sum(one => one.Magnitude * one.Magnitude))];
        return new Message().AddHermitian("energy", Sum(own, local.Below.Values, "energy"), local.Blocks, 1, 1)
            .WithFormat("energy", "f16");
    }
}

/// <summary>A matched filter for one user.</summary>
public sealed class ChainDetector : ChainProbe, IDetectorPlugin
{
    public string Name => "chain-mrc";

    public Message Cluster(ClusterInput local, Message? down)
    {
        var matched = new Complex[local.Blocks * local.Vectors];
        for (var i = 0; i < local.Y.Length; i++)
        {
            var (row, vector) = int.DivRem(i, local.Vectors);
            matched[(row / local.Antennas * local.Vectors) + vector] += Complex.Conjugate(local.H[row]) * local.Y[i];
        }

        return Energy(local).Add("matched", Sum(matched, local.Below.Values, "matched"), local.Blocks, local.Vectors);
    }

    public Reply Fusion(FusionInput site, IReadOnlyList<Message> up)
    {
        var energies = Assert.Single(up).Complexes("energy").ToArray();
        return Reply.Beliefs(
            [.. up[0].Complexes("matched").ToArray().Select((value, at) => value / energies[at / site.Vectors])],
            [.. energies.Select(energy => site.NoiseVariance / energy.Real)]);
    }
}

/// <summary>Zero forcing for one user.</summary>
public sealed class ChainPrecoder : ChainProbe, IPrecoderPlugin
{
    public string Name => "chain-zf";

    public bool IsShort { get; set; }

    public Message Fusion(FusionInput site, IReadOnlyList<Message>? up) => up?[0].Complexes("energy").ToArray() is { } energies
        ? new Message().Add(
            "z", [.. site.Symbols.ToArray().Select((symbol, at) => symbol / energies[at / site.Vectors])], site.Blocks,
            site.Vectors)
        : new();

    public ClusterReply Cluster(ClusterInput local, Message down)
    {
        if (local.Round == 0)
        {
            return ClusterReply.Send(Energy(local));
        }

        var z = down.Complexes("z").ToArray().Chunk(local.Vectors).ToList();
        Complex[] x =
            [.. local.H.ToArray().SelectMany((h, row) => z[row / local.Antennas].Select(one => Complex.Conjugate(h) * one))];
        return ClusterReply.Transmit(IsShort ? x[1..] : x);
    }
}
