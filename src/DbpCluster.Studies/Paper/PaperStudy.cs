using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Studies.Paper;

/// <summary>Reproduces the paper's figures into a folder, and tests its claims.</summary>
internal sealed class PaperStudy
{
    public const int FirstFigure = 3;
    public const int LastFigure = 7;
    public const string Claims = "claims.md";

    private const string ClaimPoints = "claims.csv";

    private readonly Effort _effort;
    private readonly List<IFigure> _figures;
    private readonly List<FigureResult> _made = [];

    /// <param name="effort">How much to measure.</param>
    /// <param name="numbers">The figures to make. None means all.</param>
    public PaperStudy(Effort effort, IReadOnlyCollection<int> numbers)
    {
        var all = AllFigures(effort);
        (_effort, _figures) = (effort, all.FindAll(figure => numbers.Count == 0 || numbers.Contains(figure.Number)));
        Files =
            [Claims, ClaimPoints, .. all.SelectMany(figure => figure.Scenarios.Select(FileOf).Concat([Csv(figure), Svg(figure)]))];
    }

    /// <summary>Every file that any choice of figures writes, so that a folder never mixes the results of two runs.</summary>
    public IReadOnlyList<string> Files { get; }

    public int FiguresMade => _made.Count;

    public IReadOnlyList<Check> Checks => [.. _made.SelectMany(figure => figure.Checks)];

    /// <summary>Each figure is written as it is finished, with the claims so far, so an interrupted study keeps them.</summary>
    public async Task RunAsync(OutputFolder folder, Bench bench, StudyProgress progress)
    {
        double done = 0, total = _figures.Sum(figure => figure.Cost);
        foreach (var figure in _figures)
        {
            var cost = figure.Cost;
            var result = await figure.MakeAsync(bench, (label, share) => progress(label, (done + (cost * share)) / total));
            done += cost;
            _made.Add(result);
            folder.Write(Csv(figure), result.Csv);
            folder.Write(Svg(figure), result.Svg);
            foreach (var scenario in figure.Scenarios)
            {
                folder.Write(FileOf(scenario), ScenarioWriter.Write(scenario));
            }

            WriteClaims(folder);
        }
    }

    private static List<IFigure> AllFigures(Effort effort)
    {
        var (scenarios, runs) = (new PaperScenarios(effort), new CurveRuns());
        var (coded, uncoded) = (scenarios.PartitionsCoded, scenarios.PartitionsUncoded);
        var (convergence, counts) = (scenarios.Convergence, scenarios.ClusterCounts);
        BerFigure Detectors(int number, int users, params Scenario[] unplotted) => new(
            number,
            $"Decentralized detectors, soft-decoded: N = 120, K = {users}, three equal clusters",
            [
                new("QPSK", scenarios.DetectorsAt(number, users, Modulation.Qpsk)),
                new("16QAM", scenarios.DetectorsAt(number, users, Modulation.Qam16)),
            ],
            unplotted,
            DetectorChecks.Gains,
            runs);

        return
        [
            new VarianceFigure(effort),
            new BerFigure(
                4,
                "GMP on equal and unequal clusters: N = 120, K = 16, 16QAM",
                [new("Soft-decoded", [coded]), new("Uncoded", [uncoded])],
                [convergence, counts],
                curves =>
                [
                    .. PartitionChecks.Uniformity(curves, coded), .. PartitionChecks.Uniformity(curves, uncoded),
                    .. PartitionChecks.Convergence(curves, convergence), .. PartitionChecks.ClusterCounts(curves, counts),
                ],
                runs),
            Detectors(5, users: 8),
            Detectors(6, users: 16, scenarios.GainsHard, scenarios.GainsUncoded),
            new ComplexityFigure(effort),
        ];
    }

    private static string FileOf(Scenario scenario) => $"{scenario.Name}.yaml";

    private static string Csv(IFigure figure) => $"fig{figure.Number}.csv";

    private static string Svg(IFigure figure) => $"fig{figure.Number}.svg";

    private void WriteClaims(OutputFolder folder)
    {
        var curves = _made.SelectMany(figure => figure.Curves).ToList();
        folder.Write(
            Claims, ClaimsPage.Markdown(_effort, [.. _figures.Take(_made.Count).Select(figure => figure.Number)], Checks, curves));
        if (curves.Count > 0)
        {
            folder.Write(ClaimPoints, Curve.Csv(curves));
        }
    }
}
