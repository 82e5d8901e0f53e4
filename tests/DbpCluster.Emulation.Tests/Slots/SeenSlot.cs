using System.Numerics;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace DbpCluster.Emulation.Tests.Slots;

/// <summary>A resource element as a cluster sees it: the H that it holds, what it receives, and what was sent.</summary>
internal sealed record SeenElement(Matrix<Complex> H, Column Y, Column X);

/// <summary>A scenario's link at its first SNR.</summary>
internal sealed class SeenSlot
{
    private readonly Experiment _experiment;
    private readonly RadioChain _link;

    public SeenSlot(string yaml)
    {
        _experiment = Experiment.Load(ScenarioReader.Parse(yaml, "s.yaml"));
        _link = _experiment.RadioChainAt(Scenario.SnrDb is [var snrDb, ..] ? snrDb : 0);
    }

    public Scenario Scenario => _experiment.Scenario;

    public float NoiseVariance => _link.NoiseVariance;

    public SelectiveChannel Channel => (SelectiveChannel)Scenario.Channel.Create(_experiment.ChannelSetup);

    /// <summary>A slot's elements, subcarriers first, observed in batches of so many blocks.</summary>
    public SeenElement[] Frame(int frame, int firstAntenna = 0, int? antennas = null, int blocksAtOnce = 64)
    {
        var (grid, users, rows) = (_experiment.Grid, Scenario.StreamCount, antennas ?? Scenario.Antennas);
        var seen = new SeenElement[grid.Vectors];
        for (int first = 0, count; first < grid.Vectors; first += count)
        {
            count = first < grid.InWholeBlocks ? Math.Min(blocksAtOnce * grid.Coherence, grid.InWholeBlocks - first)
                : grid.ShortBlock;
            var cluster = new Observation(grid.LayoutOf(count), rows, users);
            var symbols = new LaneArray(cluster.Layout, Field.Complex(users));
            _experiment.Frames.Write(new(frame, first), cluster.Layout, symbols);
            _link.Into(cluster, firstAntenna).Observe(new(frame, first), symbols);
            var h = Items(cluster.Channel, rows * users)
                .ConvertAll(entries => Matrix<Complex>.Build.DenseOfRowMajor(rows, users, entries));
            var (y, x) = (Items(cluster.Received, rows), Items(symbols, users));
            for (var vector = 0; vector < count; vector++)
            {
                seen[grid.Elements[first + vector]] =
                    new(h[vector / grid.Coherence], CreateVector.Dense(y[vector]), CreateVector.Dense(x[vector]));
            }
        }

        return seen;
    }

    private static List<Complex[]> Items(LaneArray array, int length)
    {
        var values = new float[array.SeriesLength * array.Field.Series];
        array.Read(values);
        return [.. values.Chunk(2).Select(pair => new Complex(pair[0], pair[1])).Chunk(length)];
    }
}
