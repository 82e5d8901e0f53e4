using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Studies.Planning;

namespace DbpCluster.Studies.Tests;

/// <summary>The search on curves whose crossing is known, because they are formulas.</summary>
public class SnrSearchTests
{
    private const long Frames = 120;
    private const long BitsInAFrame = 100_000;

    private readonly List<(double SnrDb, long Frames)> _asked = [];

    [Theory]
    [InlineData(0.2, 0)]
    [InlineData(-37.3, 12)]
    [InlineData(41.9, -3)]
    [InlineData(133.1, 0)]
    [InlineData(7, 7)]
    public async Task A_waterfall_is_found_from_any_guess_with_at_most_four_full_points(double crossing, double guess)
    {
        var found = await Search(snr => Math.Min(1e-3 * Math.Pow(10, crossing - snr), 0.5)).FindAsync(guess);

        Assert.Equal(crossing, found!.SnrDb, 1e-3);
        Assert.True(found.Low <= crossing && crossing <= found.High, $"{found}");
        Assert.InRange(_asked.Count(point => point.Frames == Frames), 2, 4);
        Assert.Equal(_asked.Distinct(), _asked);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.5)]
    public async Task A_floor_above_the_target_is_given_up_on_few_frames(double floor)
    {
        var search = Search(snr => Math.Clamp(Math.Pow(10, -snr), floor, 0.5));

        Assert.Null(await search.FindAsync(0));
        Assert.Equal(floor, search.Best.Counts.Ber, 1e-9);
        Assert.All(_asked, point => Assert.True(point is { Frames: < Frames / 10 + 1, SnrDb: <= 300 }));
    }

    [Fact]
    public async Task A_cliff_to_no_errors_gives_the_first_snr_that_is_enough_and_no_interval() =>
        Assert.Equal(new TargetCrossing(3.25, null, null), await Search(snr => snr < 3.2 ? 0.1 : 0).FindAsync(0));

    [Fact]
    public async Task A_curve_that_falls_to_no_errors_within_a_step_is_still_interpolated() => Assert.Equal(
        3.1,
        (await Search(snr => snr > 3.3 ? 0 : Math.Min(1e-3 * Math.Pow(10, 8 * (3.1 - snr)), 0.1)).FindAsync(0))!.SnrDb, 0.01);

    [Fact]
    public async Task A_receiver_that_never_errs_ends_the_search_at_the_lowest_snr() =>
        Assert.Equal(-100, (await Search(_ => 0).FindAsync(0))!.SnrDb);

    private SnrSearch Search(Func<double, double> ber) => new(
        (snr, frames) =>
        {
            _asked.Add((snr, frames));
            var errors = (long)Math.Round(ber(snr) * frames * BitsInAFrame);
            var counts = new ErrorCounts { Frames = frames, Bits = frames * BitsInAFrame, BitErrors = errors };
            return Task.FromResult(new PointResult("formula", snr) { Counts = counts });
        },
        Target.Ber(1e-3),
        Frames);
}
