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
    private const string EarlierPrefix = "earlier-";

    private readonly Effort _effort;
    private readonly List<IFigure> _all;
    private readonly List<IFigure> _figures;
    private readonly List<FigureRecord> _made = [];

    /// <param name="effort">How much to measure.</param>
    /// <param name="numbers">The figures to make. None means all.</param>
    public PaperStudy(Effort effort, IReadOnlyCollection<int> numbers)
    {
        (_effort, _all) = (effort, AllFigures(effort));
        _figures = _all.FindAll(figure => numbers.Count == 0 || numbers.Contains(figure.Number));
    }

    /// <summary>Every file that any choice of figures writes.</summary>
    public IReadOnlyList<string> Files =>
    [
        StudyJournal.FileName, Claims, ClaimPoints, FigureRecord.FileName,
        .. _all.SelectMany(figure => figure.Scenarios.Select(FileOf).Concat([Csv(figure), Svg(figure)])),
    ];

    public StudyIdentity Identity => _effort.Identity with { Parts = _figures.ConvertAll(figure => figure.Number) };

    public int FiguresMade => _made.Count;

    public IReadOnlyList<Check> Checks => [.. _made.SelectMany(figure => figure.ToChecks())];

    /// <summary>
    /// Each figure replaces its own files once it is finished, and the claims take it in beside the folder's others.
    /// </summary>
    /// <remarks>A resumed study takes its curves from the journal, and works out the other figures again.</remarks>
    public async Task RunAsync(OutputFolder folder, StudyRunner runner, StudyProgress progress)
    {
        // For the progress bar, each curve counts the same, and a figure without any counts as one.
        static int CostOf(IFigure figure) => Math.Max(figure.Scenarios.Sum(scenario => scenario.Receivers.Count), 1);
        double done = 0, total = _figures.Sum(CostOf);
        foreach (var figure in _figures)
        {
            var cost = CostOf(figure);
            var result = await figure.MakeAsync(runner, (label, share) => progress(label, (done + (cost * share)) / total));
            done += cost;
            var record = FigureRecord.Of(figure.Number, _effort, result);
            folder.Replace(
            [
                (Csv(figure), result.Csv), (Svg(figure), result.Svg),
                .. figure.Scenarios.Select(scenario => (FileOf(scenario), (string?)ScenarioWriter.Write(scenario))),
                .. ClaimFiles(folder, record),
            ]);
            runner.Journal?.Written(figure.Number);
            _made.Add(record);
        }
    }

    private static List<IFigure> AllFigures(Effort effort)
    {
        var scenarios = new PaperScenarios(effort);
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
            DetectorChecks.Gains);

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
                ]),
            Detectors(5, users: 8),
            Detectors(6, users: 16, scenarios.GainsHard, scenarios.GainsUncoded),
            new ComplexityFigure(effort),
        ];
    }

    private static string FileOf(Scenario scenario) => $"{scenario.Name}.yaml";

    private static string Csv(IFigure figure) => $"fig{figure.Number}.csv";

    private static string Svg(IFigure figure) => $"fig{figure.Number}.svg";

    private IEnumerable<(string File, string? Text)> ClaimFiles(OutputFolder folder, FigureRecord latest)
    {
        var stored = FigureRecord.ReadAll(folder);
        List<FigureRecord> records =
            [.. stored.Prepend(latest).DistinctBy(record => record.Number).OrderBy(record => record.Number)];

        // The claims of a figure without a record cannot be merged, so the files that hold them are set aside.
        var unrecorded = _all.Where(figure => File.Exists(folder.PathOf(Svg(figure)))).Select(figure => figure.Number)
            .Except(records.Select(record => record.Number)).ToList();
        foreach (var file in new[] { Claims, ClaimPoints }.Where(file => stored.Count == 0 && unrecorded.Count > 0))
        {
            if (File.Exists(folder.PathOf(file)) && !File.Exists(folder.PathOf(EarlierPrefix + file)))
            {
                yield return (EarlierPrefix + file, File.ReadAllText(folder.PathOf(file)));
            }
        }

        var remark = unrecorded.Count > 0 ? $"The checks of the folder's other figures are in {EarlierPrefix}{Claims}." : null;
        var tables = records.Select(record => record.Points).Where(table => table != "").ToList();
        yield return (Claims, ClaimsPage.Markdown(records, remark));
        yield return (ClaimPoints,
            tables is [var first, .. var rest] ? first + string.Concat(rest.Select(table => table.Split('\n', 2)[^1])) : null);
        yield return (FigureRecord.FileName, FigureRecord.TextOf(records));
    }
}
