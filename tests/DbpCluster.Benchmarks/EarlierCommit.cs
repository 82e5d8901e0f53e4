using System.Runtime.Intrinsics.X86;

namespace DbpCluster.Benchmarks;

/// <summary>The whole link of the paper's system, beside that of an earlier commit. The two builds take turns.</summary>
internal static class EarlierCommit
{
    /// <summary>Version 1.0.0. The targets are ratios to it.</summary>
    public const string Release = "5c0d9c9";

    private const string PerUser = "--set receivers=gmp --set receivers.gmp.exchange=per-user";

    // A run lasts until .NET has compiled its methods a second time, which on one core takes ten seconds or more.
    private static readonly Case[] Cases =
    [
        new("gmp per-user, 16QAM", PerUser, SnrDb: 0, Frames: 80, Target: 1.8),
        new("gmp per-user, 64QAM", $"{PerUser} --set modulation=64qam", SnrDb: 5, Frames: 40, Target: 2),
        new("gmp per-user, 256QAM", $"{PerUser} --set modulation=256qam", SnrDb: 10, Frames: 28, Target: 2),
        new("gmp per-sn, bfp8", "--set receivers.gmp.format=bfp8", SnrDb: 0, Frames: 52, Target: 2.5),
        new("gmp per-sn, f16", "--set receivers.gmp.format=f16", SnrDb: 0, Frames: 52, Target: 2.5),
        new("mmse, coherence 16", "--set receivers=[mmse]", SnrDb: 0, Frames: 800, Target: 1.4),
        new("gmp per-sn, cluster, 2 cores", "", SnrDb: 0, Frames: 100, Target: 1.8, IsCluster: true),
    ];

    public static string Measure(string commit, bool isQuick)
    {
        var earlier = Build.Of(commit);
        var hasWider = Avx512F.IsSupported;
        string Table(bool isNarrow)
        {
            var table = new Ratios();
            foreach (var one in Cases)
            {
                double Time(Build build) => one.Microseconds(build with { Avx2Only = hasWider && isNarrow }, isQuick);
                var (ours, theirs) = Timing.Alternate(() => Time(Build.Ours), () => Time(earlier), rounds: isQuick ? 1 : 3);
                table.Add(one.Name, ours, commit, theirs, isNarrow && commit == Release ? one.Target : 1);
            }

            var width = !isNarrow ? "AVX-512" : Avx2.IsSupported ? "AVX2 alone" : "this processor's vectors";
            return $"The whole coded link with {width}, a vector, local on one core unless stated\n{table}";
        }

        return Table(isNarrow: true) + (hasWider && !isQuick ? "\n" + Table(isNarrow: false) : "");
    }

    private sealed record Case(string Name, string Keys, double SnrDb, int Frames, double Target, bool IsCluster = false)
    {
        public double Microseconds(Build build, bool isQuick)
        {
            var points = isQuick ? DbpRun.PointsFrom(SnrDb, 8, Frames / 3) : DbpRun.PointsFrom(SnrDb, 24, Frames);
            var mode = IsCluster ? "" : "--mode local --threads 1";
            return new DbpRun(IsCluster ? 2 : 1, $"run {mode} {Keys} {points}", build: build).Microseconds;
        }
    }
}
