using System.Collections.Concurrent;
using System.Numerics;
using DbpCluster.Phy.Standard;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace DbpCluster.Phy.Link.Slots;

/// <summary>The L-MMSE estimate of each block's mean H from the pilots around it, and that estimate's error.</summary>
/// <remarks>
/// User k sends on the subcarriers k, k + K and so on, in both pilot symbols and at K times its power. So a pilot shows H with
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
    private readonly LinkLevels _levels;
    private readonly int _users;

    // Each block's and user's first pilot, and the number of the way in which the block lies among the pilots from there on.
    private readonly (int FirstPilot, int Pattern)[] _places;
    private readonly OrderedDictionary<(GridArea Area, int Pilots), Func<double, Filter>> _patterns = [];

    private readonly ConcurrentDictionary<double, Filter?[]> _filtersByNoise = [];
    private readonly ConcurrentDictionary<(int User, double Noise), OfUser> _ofUsers = [];
    private readonly OfUser[] _usual;

    public CombFilters(SlotCorrelation correlation, FrameGrid grid, LinkLevels levels, Func<GridArea, BlockDrift> driftOf)
    {
        (_grid, _levels, _users) = (grid, levels, levels.Powers.Length);
        _places = new (int, int)[grid.Blocks * _users];
        Dictionary<int, Window> windows = [];
        for (var at = 0; at < _places.Length; at++)
        {
            var (area, user) = (grid.AreaOf(at / _users), at % _users);
            var all = PilotsOf(user, _users, grid.Subcarriers);
            var pilots = Math.Min(all, PilotsInWindow(grid, _users));
            var centre = (area.FirstSubcarrier + ((area.Subcarriers - 1) / 2.0) - user) / _users;
            var first = Math.Clamp((int)Math.Floor(centre + 1 - (pilots / 2.0)), 0, all - pilots);
            var relative = area with { FirstSubcarrier = area.FirstSubcarrier - user - (first * _users) };
            var window = windows.GetValueOrDefault(pilots) ?? (windows[pilots] = new(correlation, pilots, _users));
            _patterns.TryAdd(
                (relative, pilots), noise => window.FilterFor(relative, noise, driftOf(area).MeanPower), out var pattern);
            _places[at] = (first, pattern);
        }

        _usual = [.. Enumerable.Range(0, _users).Select(user => For(user, NoiseOf(user, levels)))];
    }

    /// <summary>A user's pilots in one symbol.</summary>
    public static int PilotsOf(int user, int users, int subcarriers) => (subcarriers - user + users - 1) / users;

    /// <summary>The most subcarriers between two pilots of a filter, or between one of them and its block.</summary>
    public static int Reach(FrameGrid grid, int users) =>
        ((PilotsInWindow(grid, users) + 1) * users) + grid.AreaOf(0).Subcarriers;

    /// <summary>A user's filters at these powers. Powers that change from slot to slot are rounded to whole decibels.</summary>
    public OfUser For(int user, LinkLevels known) => ReferenceEquals(known, _levels)
        ? _usual[user]
        : For(user, Math.Pow(10, Math.Round(10 * Math.Log10(NoiseOf(user, known))) / 10));

    private static double NoiseOf(int user, LinkLevels known) => Math.Clamp(
        (known.BelievedNoise + known.FrontEndNoise) / (known.Powers.Length * known.Powers[user]), LeastNoise, 1e30);

    private static int PilotsInWindow(FrameGrid grid, int users) => Math.Max(
        Math.Clamp(WindowSubcarriers / users, FewestPilots, MostPilots),
        Math.Min((grid.AreaOf(0).Subcarriers / users) + 2, MostPilotsInWideBlock));

    private OfUser For(int user, double noise) => _ofUsers.GetOrAdd((user, noise), _ =>
    {
        var (filters, error) = (_filtersByNoise.GetOrAdd(noise, _ => new Filter?[_patterns.Count]), 0.0);
        for (var block = 0; block < _grid.Blocks; block++)
        {
            var (area, pattern) = (_grid.AreaOf(block), _places[(block * _users) + user].Pattern);
            var filter = filters[pattern] ??= _patterns.GetAt(pattern).Value(noise);
            error += filter.Error * area.Subcarriers * area.Symbols / _grid.Vectors;
        }

        return new OfUser(this, user, filters, error);
    });

    /// <summary>One user's filters, at one σ².</summary>
    internal sealed class OfUser(CombFilters comb, int user, Filter?[] byPattern, double error)
    {
        /// <summary>The slot's mean of <see cref="Filter.Error"/>.</summary>
        public double Error => error;

        /// <summary>The filter for its column in a block, and the first of its pilots that this takes.</summary>
        public (int FirstPilot, Filter Filter) In(int block)
        {
            var (first, pattern) = comb._places[(block * comb._users) + user];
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
        private readonly Evd<Complex> _eigen;

        // A correlation that was measured may have negative eigenvalues. So its diagonal is loaded by their size.
        private readonly double _loading;

        public Window(SlotCorrelation correlation, int pilots, int comb)
        {
            _correlation = correlation;
            _places = [.. Enumerable.Range(0, 2 * pilots).Select(at => (at / 2 * comb, NrCarrier.PilotSymbols[at % 2]))];
            var matrix = Matrix<Complex>.Build.Dense(2 * pilots, 2 * pilots, (i, j) =>
                correlation.Between(_places[i].Subcarrier - _places[j].Subcarrier, _places[i].Symbol - _places[j].Symbol));
            _eigen = ((matrix + matrix.ConjugateTranspose()) / 2).Evd(Symmetricity.Hermitian);
            _loading = 2 * Math.Max(-_eigen.EigenValues.Min(value => value.Real), 0);
        }

        public Filter FilterFor(GridArea area, double noise, double meanPower)
        {
            var wanted = Column.Build.Dense(
                _places.Length, at => Complex.Conjugate(_correlation.OfMean(area, _places[at].Subcarrier, _places[at].Symbol)));
            var solved = _eigen.EigenVectors * _eigen.EigenVectors.ConjugateTransposeThisAndMultiply(wanted)
                .PointwiseDivide(_eigen.EigenValues + noise + _loading);
            var power = wanted.ConjugateDotProduct(solved).Real;
            return new(
                [.. solved.Select(weight => new Vector2((float)weight.Real, (float)-weight.Imaginary))],
                Math.Max(meanPower - power, 0), Math.Max(power, 0));
        }
    }
}
