using DbpCluster.Phy.Drops;
using DbpCluster.Studies.Paper;

namespace DbpCluster.Studies.Tests;

public class VarianceFigureTests
{
    // Equation (23) for K = 16 and N0 = 16.
    [Theory]
    [InlineData(0.152617, 40, 40, 40)]
    [InlineData(0.147036, 80, 20, 20)]
    [InlineData(0.131044, 120)]
    public void Gmp_on_gaussian_sources_is_within_five_percent_of_state_evolution(double theory, params int[] clusters)
    {
        var simulated = VarianceFigure.Simulate(Partition.Of(120, clusters), frames: 8, CancellationToken.None);

        Assert.InRange(simulated.SquaredError.Low, 0.95 * theory, simulated.SquaredError.Value);
        Assert.InRange(simulated.SquaredError.High, simulated.SquaredError.Value, 1.05 * theory);
        Assert.InRange(simulated.StatedVariance, 0.95 * theory, 1.05 * theory);
    }
}
