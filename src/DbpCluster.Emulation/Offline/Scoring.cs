using System.Diagnostics;
using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Scoring;

namespace DbpCluster.Emulation.Offline;

/// <summary>Takes beliefs about exported frames through a run's own demapper, decoder and stop rule.</summary>
internal sealed class Scoring
{
    private readonly string _framesPath;
    private readonly NumericArray _sent;
    private readonly Network? _network;
    private readonly OutsideResults.FrameFiller _fill;
    private readonly Pool<(FrameScorer Scorer, FrameBeliefs Frame)> _workers;

    /// <param name="framesPath">What <see cref="FrameExport"/> wrote.</param>
    /// <param name="beliefs">Where the beliefs are.</param>
    /// <param name="name">The receiver's name in the results. Null takes that of the beliefs' file.</param>
    public Scoring(string framesPath, BeliefSources beliefs, string? name)
    {
        using var file = ArrayFile.Open(_framesPath = framesPath);
        if (!file.Contains(FrameExport.ScenarioName) || !file.Contains(FrameExport.SentName))
        {
            throw new BadInputException(
                $"{framesPath} was not written by dbp frames: it lacks '{FrameExport.ScenarioName}' or '{FrameExport.SentName}'. "
                + $"Give the frames first and the beliefs second. {file.Listing()}");
        }

        var scenario = ScenarioReader.Parse(file.ReadText(FrameExport.ScenarioName), $"the scenario in {framesPath}");
        _sent = file.Read(FrameExport.SentName);
        if (scenario.Stop.MaxFrames > _sent.Count || _sent.Shape is not [var vectors, var streams]
            || vectors != FrameExport.VectorsOf(scenario) || streams != scenario.StreamCount)
        {
            throw NotTheScenarios();
        }

        _fill = new OutsideResults(beliefs, vectors, streams, scenario.Constellation.BitsPerSymbol).Read();
        var receiver = new Scenario().Receivers[0] with { Name = NameOf(name, beliefs.Path) };

        // What was sent follows from the seed, so the channel's file is not needed.
        Experiment = new Experiment(scenario with { Receivers = [receiver] }, stored: null);
        _network = scenario.NetworkOf(scenario.Clusters);
        _workers = new(_ => (Experiment.CreateScorer(), new FrameBeliefs(scenario.FrameSymbols, streams)));
    }

    /// <summary>The frames' scenario, with one receiver that stands for the beliefs.</summary>
    public Experiment Experiment { get; }

    public IReadOnlyList<PointResult> Run(Job job) => [.. Experiment.Scenario.SnrDb.Select((_, point) => Count(point, job))];

    private static string NameOf(string? given, string path)
    {
        var name = given ?? (Path.GetFileNameWithoutExtension(path).Trim() is [_, ..] stem ? stem : "beliefs");
        if (PlainText.Line(name) is var shown && shown != name)
        {
            throw new BadInputException($"The name '{shown}' holds a control character. Give another with --name.");
        }

        return ReceiverKeys.Name.Rule.Read(new YamlScalar(new Place("dbp score"), name), "--name");
    }

    private PointResult Count(int point, Job job)
    {
        var (scenario, counts, clock) = (Experiment.Scenario, new ErrorCounts(), Stopwatch.StartNew());
        var frames = (int)scenario.Stop.MaxFrames;
        var scores = job.Map(
            Enumerable.Range(0, frames), frame => Score(frame, ((point * frames) + frame) * scenario.FrameSymbols));
        foreach (var score in scores)
        {
            counts = counts.With(score, Experiment.Frames.Format);
            job.Progress((point + ((double)counts.Frames / frames)) / scenario.SnrDb.Count);
            if (scenario.Stop.ReasonAt(counts) is not null)
            {
                break;
            }
        }

        return new PointResult(scenario.Receivers[0].Name, scenario.SnrDb[point])
        {
            Counts = counts,
            Stop = scenario.Stop.ReasonAt(counts)!.Value,
            Vectors = counts.Frames * scenario.FrameSymbols,
            Seconds = clock.Elapsed.TotalSeconds,
        }.In(scenario);
    }

    private FrameScore Score(int frame, int firstVector)
    {
        var (sent, points, streams) =
            (Experiment.Frames[frame], Experiment.Scenario.Constellation.Points, Experiment.Scenario.StreamCount);
        for (var i = 0; i < sent.Labels.Length; i++)
        {
            var error = _sent[firstVector + (i / streams), i % streams] - points[sent.Labels[i]];
            if (!(Math.Abs(error.Real) + Math.Abs(error.Imaginary) < 1e-3))
            {
                throw NotTheScenarios();
            }
        }

        var worker = _workers.Rent(0);
        _fill(firstVector, worker.Frame);
        var score = worker.Scorer.Score(worker.Frame, sent);
        _workers.Return(0, worker);
        if (_network is null)
        {
            return score;
        }

        // Whoever made the beliefs had all clusters' samples, and need not have been linear.
        var scenario = Experiment.Scenario;
        var serving = new ServingSets(_network, frame, Serving.All, scenario.TopologyOf(scenario.Receivers[0]));
        return score with { Drop = DropScore.Of(serving, score, scenario.FrameSymbols, efficiencies: null) };
    }

    private BadInputException NotTheScenarios() => new(
        $"{_framesPath}: '{FrameExport.SentName}' is not what its scenario sends, so the file was changed or comes from another "
        + "version of DbpCluster. Export it again with dbp frames.");
}
