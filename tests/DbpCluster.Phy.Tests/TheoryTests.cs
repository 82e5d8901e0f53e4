using CsCheck;
using DbpCluster.Phy.Theory;

namespace DbpCluster.Phy.Tests;

public class TheoryTests
{
    private static readonly StateEvolution Paper = new(users: 16, snrDb: 0);

    private static readonly Gen<(StateEvolution, int[])> Systems =
        Gen.Select(Gen.Int[1, 256], Gen.Double[-100, 300], Gen.Int[1, 256].Array[1, 16], (k, snr, sizes) => (new StateEvolution(k, snr), sizes));

    [Theory]
    [InlineData(0.152617, 40, 40, 40)]
    [InlineData(0.147036, 80, 20, 20)]
    [InlineData(0.131044, 120)]
    public void The_fused_variance_is_the_references(double expected, params int[] clusters)
    {
        Assert.Equal(expected, Paper.FusedVariance(clusters), 5e-7);
        Assert.Equal(expected, Paper.Trajectory(clusters, 100)[^1], 5e-7);
        Assert.Equal(expected, 1 / (1 + clusters.Sum(size => Paper.PartitionFunction(size / 120.0, 120))), 5e-7);
    }

    [Fact]
    public void The_first_iteration_is_the_matched_filter() => Assert.Equal(1 / (1 + (120.0 / 32)), Paper.Trajectory([80, 40], 1).Single(), 1e-15);

    [Fact]
    public void The_sum_node_variance_solves_equations_19_and_20_at_any_snr() => ForAnySystem((theory, sizes) =>
    {
        var variance = theory.SumNodeVariance(sizes[0]);
        Assert.Equal(1, (theory.NoiseVariance + (theory.Users / (1 + (sizes[0] / variance)))) / variance, 1e-12);
    });

    [Fact]
    public void The_trajectory_falls_and_never_passes_the_fixed_point() => ForAnySystem((theory, sizes) =>
    {
        double[] steps = [1, .. theory.Trajectory(sizes, 20), theory.FusedVariance(sizes)];
        Assert.Equal(22, steps.Length);
        Assert.All(steps.Zip(steps.Skip(1)), pair => Assert.InRange(pair.Second, double.Epsilon, pair.First * (1 + 1e-12)));
    });

    [Fact]
    public void Inequality_25_holds_for_any_partition() => ForAnySystem((theory, sizes) =>
    {
        var antennas = sizes.Sum();
        var uniform = theory.PartitionFunction(1.0 / sizes.Length, antennas);
        Assert.True(double.IsFinite(uniform));
        Assert.InRange(sizes.Average(size => theory.PartitionFunction((double)size / antennas, antennas)), uniform * (1 - 1e-9), double.MaxValue);
    });

    [Fact]
    public void Table_1_for_the_papers_system_is_as_worked_by_hand() => Assert.Equal(
        new Dictionary<string, long> { ["gmp"] = 309_440, ["lama"] = 41_904, ["mmse"] = 76_392, ["mrc"] = 47_472 },
        Complexity.Multiplications(120, 16, 3, Modulation.Qpsk, 5).ToDictionary());

    [Fact]
    public void Values_outside_their_range_are_refused_by_name()
    {
        (string Words, Func<object> Call)[] mistakes =
        [
            ("users is 0", () => new StateEvolution(0, 0)),
            ("SNR is NaN", () => new StateEvolution(1, double.NaN)),
            ("sizes is 0", () => Paper.FusedVariance([])),
            ("size is -1", () => Paper.FusedVariance([5, -1])),
            ("iterations is 101", () => Paper.Trajectory([5], 101)),
            ("weight is 1.5", () => Paper.PartitionFunction(1.5, 120)),
            ("clusters is 5, but must be from 1 to 4", () => Complexity.Multiplications(4, 2, 5, Modulation.Qpsk, 5)),
        ];
        Assert.All(mistakes, mistake => Assert.Contains(mistake.Words, Assert.ThrowsAny<ArgumentException>(mistake.Call).Message));
    }

    private static void ForAnySystem(Action<StateEvolution, int[]> check)
    {
        var random = new PCG(stream: 1, seed: 1);
        for (var i = 0; i < 500; i++)
        {
            var (theory, sizes) = Systems.Generate(random, null, out _);
            check(theory, sizes);
        }
    }
}
