using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Studies;

/// <summary>What a study is, as far as resuming it must not replace it by another or by a lesser one.</summary>
/// <param name="Subject">YAML of what must stay the same.</param>
/// <param name="Effort">May grow.</param>
/// <param name="Options">The options that ask for that effort, for a message.</param>
internal sealed record StudyIdentity(string Subject, double Effort, string Options);

/// <summary>A line of the journal: a start of the study, or a point with the hash of all that its frames depend on.</summary>
internal sealed record JournalLine(
    StudyIdentity? Study = null, string? Key = null, StopRule? Stop = null, PointResult? Point = null);

/// <summary>Every point that a study has measured. A resumed study takes the same steps, and finds their answers here.</summary>
internal sealed class StudyJournal : IDisposable
{
    public const string FileName = "measured.jsonl";

    private readonly OutputFolder _folder;
    private readonly StudyIdentity _identity;
    private readonly ILookup<string?, JournalLine> _earlier;
    private readonly bool _isResumed;
    private LineFile? _file;

    /// <exception cref="BadInputException">The folder's study is another one, or a larger one.</exception>
    public StudyJournal(OutputFolder folder, StudyIdentity identity, bool resume)
    {
        (_folder, _identity, _isResumed) = (folder, identity, resume && folder.Earlier is not null);
        var lines = _isResumed ? File.ReadLines(folder.PathOf(FileName)).Select(Parse).OfType<JournalLine>().ToList() : [];
        if (lines.Select(line => line.Study).LastOrDefault(study => study is not null) is { } was
            && Obstacle(was, identity) is { } obstacle)
        {
            throw new BadInputException($"{folder.Path} cannot be resumed so: {obstacle} Or choose another --out.");
        }

        _earlier = lines.Where(line => line is { Stop: not null, Point.Counts.Frames: > 0 }).ToLookup(line => line.Key);
    }

    public bool IsEmpty => _file is null && !_isResumed;

    /// <summary>The furthest that earlier starts got with this point, on the way that this scenario's stop rule takes.</summary>
    public PointResult? Find(Scenario scenario, Receiver receiver, double snrDb) => _earlier[KeyOf(scenario, receiver, snrDb)]
        .Where(line => scenario.Stop.Reaches(line.Point!.Counts, line.Stop!))
        .Select(line => (line.Point! with { Receiver = receiver.Name }).In(scenario)).MaxBy(point => point.Counts.Frames);

    public void Add(Scenario scenario, PointResult point)
    {
        Begin();
        var key = KeyOf(scenario, scenario.ReceiverNamed(point.Receiver), point.SnrDb);
        _file!.Append(TextOf(new JournalLine(Key: key, Stop: scenario.Stop, Point: point)));
    }

    /// <summary>Marks the folder as this study's. Until it has something to keep, an earlier study's journal stays.</summary>
    public void Begin()
    {
        if (_file is null)
        {
            if (!_isResumed)
            {
                _folder.Replace((FileName, ""));
            }

            _file = LineFile.Open(_folder.PathOf(FileName));
            _file.Append(TextOf(new JournalLine(_identity)));
        }
    }

    public void Dispose() => _file?.Dispose();

    private static string? Obstacle(StudyIdentity was, StudyIdentity now) =>
        ScenarioChange.Difference(was.Subject, now.Subject) is { } difference ? $"{difference}. Change it back."
        : now.Effort < was.Effort ? $"it would be replaced by a rougher result. Give {was.Options}."
        : null;

    private static string KeyOf(Scenario scenario, Receiver receiver, double snrDb)
    {
        var alone = scenario.Essence() with
        {
            SnrDb = [snrDb],
            Receivers = [receiver with { Name = "", Clusters = scenario.ClustersOf(receiver) }],
        };
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(ScenarioWriter.Write(alone))), 0, 16);
    }

    private static string TextOf(JournalLine line) => JsonSerializer.Serialize(line, StoredStudyJson.Default.JournalLine) + "\n";

    // A line that a kill tore costs only its point, which is measured again.
    private static JournalLine? Parse(string text)
    {
        try
        {
            return JsonSerializer.Deserialize(text, StoredStudyJson.Default.JournalLine);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
