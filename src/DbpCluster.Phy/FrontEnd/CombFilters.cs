using System.Collections.Concurrent;
using System.Numerics;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using MathNet.Numerics.LinearAlgebra;
using static DbpCluster.Phy.Numerics.DoubleVectors;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The L-MMSE estimate of each block's mean H from the pilots around it, and that estimate's error.</summary>
/// <remarks>
/// A stream sends on every K-th subcarrier (its comb), in both pilot symbols and at K times its power. So a pilot shows H with
/// noise of N0/K. With R the pilots' correlation and r theirs with the mean, the weights are (R + σ²I)⁻¹r, and the error is
/// E|H̄|² − rᴴ(R + σ²I)⁻¹r. Away from the band's edges the same few filters serve every block.
/// </remarks>
internal sealed class CombFilters
{
    // A filter takes the pilots within so many subcarriers, but no more and no fewer of each symbol than these.
    private const int WindowSubcarriers = 384;
    private const int FewestPilots = 8;
    private const int MostPilots = 48;

    // A block that is wider takes all of its own, up to so many.
    private const int MostPilotsInWideBlock = 128;

    // A filter for less noise than this would have weights that single precision cannot add.
    private const double LeastNoise = 1e-6;

    private readonly FrameGrid _grid;
    private readonly PowerLevels _nominal;
    private readonly IReadOnlyList<DataStream> _streams;
    private readonly int _combs;

    // Each block's and comb's first pilot, and the number of the way in which the block lies among the pilots from there on.
    private readonly (int FirstPilot, int Pattern)[] _places;
    private readonly OrderedDictionary<(GridArea Area, Window Window), Func<double, Filter>> _patterns = [];

    private readonly ConcurrentDictionary<double, Filter?[]> _filtersByNoise = [];
    private readonly ConcurrentDictionary<(int Comb, double Noise), OfStream> _ofStreams = [];
    private readonly OfStream[] _atNominal;

    public CombFilters(
        SlotCorrelation correlation, FrameDrift drift, FrameGrid grid, IReadOnlyList<DataStream> streams, PowerLevels nominal)
    {
        (_grid, _nominal, _streams, _combs) = (grid, nominal, streams, streams.Count);
        _places = new (int, int)[grid.Blocks * _combs];
        Dictionary<(SlotCorrelation, int), Window> windows = [];
        for (var at = 0; at < _places.Length; at++)
        {
            var (area, comb) = (grid.AreaOf(at / _combs), at % _combs);
            var all = PilotsOf(comb, _combs, grid.Subcarriers);
            var pilots = Math.Min(all, PilotsInWindow(grid, _combs));
            var centre = (area.FirstSubcarrier + ((area.Subcarriers - 1) / 2.0) - comb) / _combs;
            var first = Math.Clamp((int)Math.Floor(centre + 1 - (pilots / 2.0)), 0, all - pilots);
            var relative = area with { FirstSubcarrier = area.FirstSubcarrier - comb - (first * _combs) };

            // In a slot, stream k has comb k.
            var (own, meanPower) = (correlation.OfStream(comb), drift.OfStream(comb).Of(area).MeanPower);
            var window = windows.GetValueOrDefault((own, pilots)) ?? (windows[(own, pilots)] = new(own, pilots, _combs));
            _patterns.TryAdd((relative, window), noise => window.FilterFor(relative, noise, meanPower), out var pattern);
            _places[at] = (first, pattern);
        }

        _atNominal = [.. streams.Select((stream, k) => For(stream.Pilot, NoiseOf(k, nominal)))];
    }

    /// <summary>A comb's pilots in one symbol.</summary>
    public static int PilotsOf(int comb, int combs, int subcarriers) => (subcarriers - comb + combs - 1) / combs;

    /// <summary>The most subcarriers between two pilots of a filter, or between one of them and its block.</summary>
    public static int Reach(FrameGrid grid, int combs) =>
        ((PilotsInWindow(grid, combs) + 1) * combs) + grid.AreaOf(0).Subcarriers;

    /// <summary>A stream's filters at these powers. Powers that change from slot to slot are rounded to whole decibels.</summary>
    public OfStream For(int stream, PowerLevels levels) => ReferenceEquals(levels, _nominal)
        ? _atNominal[stream]
        : For(_streams[stream].Pilot, Math.Pow(10, Math.Round(10 * Math.Log10(NoiseOf(stream, levels))) / 10));

    /// <summary>
    /// For each block: the share of a sender's power in its estimates that its window's channel does not explain.
    /// </summary>
    /// <remarks>A pilot that lies d subcarriers beyond the window has 1 − |ρ(d)|² of that.</remarks>
    public float[] SharesBeyond(SampleWindows windows, SlotCorrelation correlation) =>
    [
        .. Enumerable.Range(0, _grid.Blocks).Select(block =>
        {
            var window = block / windows.Blocks;
            var (low, high) = (windows.PlaceOf(window, 0).Subcarrier, windows.PlaceOf(window, windows.Samples - 1).Subcarrier);
            double beyond = 0, all = Lanes.Tiny;
            foreach (var stream in _atNominal)
            {
                var (first, filter) = stream.In(block);
                for (var at = 0; at < filter.Weights.Length; at++)
                {
                    var subcarrier = stream.Comb + ((first + (at / 2)) * _combs);
                    var kept = correlation.Between(subcarrier - Math.Clamp(subcarrier, low, high), 0).Magnitude;
                    beyond += filter.Weights[at].LengthSquared() * (1 - (kept * kept));
                }

                all += filter.Energy;
            }

            return (float)Math.Max(beyond / all, 0);
        }),
    ];

    /// <summary>Those of all streams. Null stands for the nominal levels.</summary>
    public OfStream[] For(PowerLevels? levels) => levels is null ? _atNominal : [.. _streams.Select((_, k) => For(k, levels))];

    private static double NoiseOf(int stream, PowerLevels levels) => Math.Clamp(
        (levels.BelievedNoise + levels.FrontEndNoise) / (levels.Powers.Length * levels.Powers[stream]), LeastNoise, 1e30);

    private static int PilotsInWindow(FrameGrid grid, int combs) => Math.Max(
        Math.Clamp(WindowSubcarriers / combs, FewestPilots, MostPilots),
        Math.Min((grid.AreaOf(0).Subcarriers / combs) + 2, MostPilotsInWideBlock));

    private OfStream For(int comb, double noise) => _ofStreams.GetOrAdd((comb, noise), _ =>
    {
        var (filters, error) = (_filtersByNoise.GetOrAdd(noise, _ => new Filter?[_patterns.Count]), 0.0);
        for (var block = 0; block < _grid.Blocks; block++)
        {
            var (area, pattern) = (_grid.AreaOf(block), _places[(block * _combs) + comb].Pattern);
            var filter = filters[pattern] ??= _patterns.GetAt(pattern).Value(noise);
            error += filter.Error * area.Subcarriers * area.Symbols / _grid.Vectors;
        }

        return new OfStream(this, comb, filters, error);
    });

    /// <summary>One stream's filters, at one σ².</summary>
    internal sealed class OfStream(CombFilters all, int comb, Filter?[] byPattern, double error)
    {
        public int Comb => comb;

        /// <summary>The slot's mean of <see cref="Filter.Error"/>.</summary>
        public double Error => error;

        /// <summary>The filter for its column in a block, and the first of its pilots that this takes.</summary>
        public (int FirstPilot, Filter Filter) In(int block)
        {
            var (first, pattern) = all._places[(block * all._combs) + comb];
            return (first, byPattern[pattern]!);
        }
    }

    /// <param name="Weights">As [pilot][symbol].</param>
    /// <param name="Error">The variance of the estimate's error, for a channel of power 1.</param>
    /// <param name="Power">The estimate's own variance, likewise.</param>
    internal sealed record Filter(Vector2[] Weights, double Error, double Power)
    {
        public float Energy { get; } = Weights.Sum(weight => weight.LengthSquared());
    }

    /// <summary>So many pilots in a row, the first on subcarrier 0. R's eigenvectors serve every σ².</summary>
    private sealed class Window
    {
        private readonly SlotCorrelation _correlation;
        private readonly (int Subcarrier, int Symbol)[] _places;
        private readonly Complex[] _eigenvalues;

        // The columns of R's matrix of eigenvectors, and the conjugates of its rows.
        private readonly Complex[][] _columns, _rows;

        // A correlation that was measured may have negative eigenvalues. So its diagonal is loaded by their size.
        private readonly double _loading;

        public Window(SlotCorrelation correlation, int pilots, int spacing)
        {
            _correlation = correlation;
            _places = [.. Enumerable.Range(0, 2 * pilots).Select(at => (at / 2 * spacing, NrCarrier.PilotSymbols[at % 2]))];
            var matrix = Matrix<Complex>.Build.Dense(2 * pilots, 2 * pilots, (i, j) =>
                correlation.Between(_places[i].Subcarrier - _places[j].Subcarrier, _places[i].Symbol - _places[j].Symbol));
            var eigen = ((matrix + matrix.ConjugateTranspose()) / 2).Evd(Symmetricity.Hermitian);
            (_eigenvalues, _columns, _rows) =
                (eigen.EigenValues.ToArray(), eigen.EigenVectors.ToColumnArrays(), eigen.EigenVectors.Conjugate().ToRowArrays());
            _loading = 2 * Math.Max(-_eigenvalues.Min(value => value.Real), 0);
        }

        public Filter FilterFor(GridArea area, double noise, double meanPower)
        {
            var wanted =
                Array.ConvertAll(_places, place => Complex.Conjugate(_correlation.OfMean(area, place.Subcarrier, place.Symbol)));
            Complex[] scaled = [.. _columns.Select((column, at) => Dot(column, wanted) / (_eigenvalues[at] + noise + _loading))];
            var solved = Array.ConvertAll(_rows, row => Dot(row, scaled));
            var power = Dot(wanted, solved).Real;
            return new(
                [.. solved.Select(weight => new Vector2((float)weight.Real, (float)-weight.Imaginary))],
                Math.Max(meanPower - power, 0), Math.Max(power, 0));
        }
    }
}
