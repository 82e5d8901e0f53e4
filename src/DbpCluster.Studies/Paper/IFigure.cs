using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Studies.Paper;

/// <summary>One of the paper's figures, with the tests of the claims that rest on it.</summary>
internal interface IFigure
{
    int Number { get; }

    /// <summary>The scenarios that it runs. Each is written to a file of its name.</summary>
    IReadOnlyList<Scenario> Scenarios => [];

    Task<FigureResult> MakeAsync(StudyRunner runner, StudyProgress progress);
}

/// <param name="Csv">What is plotted, as a table.</param>
/// <param name="Svg">The figure.</param>
/// <param name="Checks">Its tests of the claims.</param>
internal sealed record FigureResult(string Csv, string Svg, IReadOnlyList<Check> Checks)
{
    /// <summary>Every BER curve that was run, plotted or not.</summary>
    public IReadOnlyList<MeasuredCurve> Curves { get; init; } = [];
}

/// <summary>How much to measure.</summary>
/// <param name="Quick">A tenth of the full run's frames and errors.</param>
/// <param name="Frames">Exactly so many frames per point, whatever <paramref name="Quick"/> says.</param>
internal sealed record Effort(bool Quick = false, long? Frames = null)
{
    public double Share => Quick ? 0.1 : 1;

    public string Size =>
        Frames is { } frames ? $"{Display.Count(frames, "frame")} per point" : Quick ? "a quick run" : "the full run";

    public StudyIdentity Identity => Frames is { } frames
        ? new("--frames: given", frames, $"--frames {frames} or more")
        : new("--frames: not given", Share, "the command without --quick");

    public StopRule Applied(StopRule full) => Frames is { } frames
        ? StopRule.Exactly(frames)
        : new(Scaled(full.BlockErrors), Scaled(full.MinFrames), Scaled(full.MaxFrames));

    private long Scaled(long count) => (long)Math.Round(count * Share);
}
