using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Studies;

/// <summary>
/// What one start of a study was asked for. <c>--resume</c> checks it, so as not to overwrite other or better results.
/// </summary>
/// <param name="Subject">YAML of what must stay the same.</param>
/// <param name="Effort">A measure of the frames, which may only grow.</param>
/// <param name="Options">The options that ask for that effort, for a message.</param>
internal sealed record StudyIdentity(string Subject, double Effort, string Options)
{
    /// <summary>The results that it writes, each of which is checked on its own: the paper's figures, or the one plan.</summary>
    public IReadOnlyList<int> Parts { get; init; } = [0];
}

/// <summary>
/// A line of the journal: a start of the study, the writing of a result, or a point with the hash of all that its frames depend
/// on.
/// </summary>
internal sealed record JournalLine(
    StudyIdentity? Study = null, string? Key = null, StopRule? Stop = null, PointResult? Point = null, bool IsWritten = false);

/// <summary>Every point that a study has measured. A resumed study, or a figure that shares a curve, finds it here.</summary>
internal sealed class StudyJournal : IDisposable
{
    public const string FileName = "measured.jsonl";

    private readonly OutputFolder _folder;
    private readonly StudyIdentity _identity;
    private readonly List<JournalLine> _lines;
    private readonly bool _isResumed;
    private LineFile? _file;

    /// <exception cref="BadInputException">The folder's study is another one, or a larger one.</exception>
    public StudyJournal(OutputFolder folder, StudyIdentity identity, bool resume)
    {
        (_folder, _identity, _isResumed) = (folder, identity, resume && folder.Earlier is not null);
        _lines = _isResumed ? File.ReadLines(folder.PathOf(FileName)).Select(Parse).OfType<JournalLine>().ToList() : [];
        if (identity.Parts.Select(Obstacle).FirstOrDefault(found => found is not null) is { } obstacle)
        {
            throw new BadInputException(
                $"{folder.Path} cannot be resumed with this command: {obstacle} Or choose another --out.");
        }
    }

    public bool IsEmpty => _file is null && !_isResumed;

    /// <summary>The stored counts of this point with the most frames, of those that this stop rule can go on from.</summary>
    public PointResult? Find(Scenario scenario, Receiver receiver, double snrDb)
    {
        var key = KeyOf(scenario, receiver, snrDb);
        return _lines.Where(line => line.Key == key && line is { Stop: not null, Point.Counts.Frames: > 0 })
            .Where(line => line.Point!.HasFramesOf(scenario) && scenario.Stop.Reaches(line.Point.Counts, line.Stop!))
            .Select(line => (line.Point! with { Receiver = receiver.Name }).In(scenario)).MaxBy(point => point.Counts.Frames);
    }

    public void Add(Scenario scenario, PointResult point) => Append(new JournalLine(
        Key: KeyOf(scenario, scenario.ReceiverNamed(point.Receiver), point.SnrDb), Stop: scenario.Stop, Point: point));

    /// <summary>Records that this start has written one of its results.</summary>
    public void Written(int part = 0) => Append(new JournalLine(_identity with { Parts = [part] }, IsWritten: true));

    public void Dispose() => _file?.Dispose();

    /// <summary>Earlier lines always stay, also under <c>--force</c>, which only does not use them.</summary>
    private void Append(JournalLine line)
    {
        if (_file is null)
        {
            _file = LineFile.Open(_folder.PathOf(FileName));
            Append(new JournalLine(_identity));
        }

        _file.Append(JsonSerializer.Serialize(line, StudyJson.Stored) + "\n");
        _lines.Add(line);
    }

    /// <summary>A start may go on from the latest one, or from the one that wrote the result which the folder holds.</summary>
    private string? Obstacle(int part)
    {
        var starts = _lines.FindAll(line => line.Study?.Parts?.Contains(part) == true);
        var obstacles = new[] { starts.LastOrDefault(), starts.FindLast(line => line.IsWritten) }.OfType<JournalLine>()
            .Select(line => Obstacle(line.Study!)).ToList();
        return obstacles.Contains(null) ? null : obstacles.FirstOrDefault();
    }

    private string? Obstacle(StudyIdentity was) =>
        ResumeCheck.Difference(was.Subject, _identity.Subject) is { } difference ? $"{difference}. Change it back."
        : _identity.Effort < was.Effort ? $"it would be replaced by a less accurate result. Give {was.Options}."
        : null;

    private string KeyOf(Scenario scenario, Receiver receiver, double snrDb)
    {
        var alone = scenario.KeysThatChangeErrors() with
        {
            SnrDb = [snrDb],
            Receivers = [scenario.Nameless(receiver)],
        };
        var text = _identity.Subject + StoredFormat.JournalText(alone);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 16);
    }

    // A line that a kill tore costs only its point, which is measured again.
    private static JournalLine? Parse(string text)
    {
        try
        {
            var line = JsonSerializer.Deserialize<JournalLine>(FolderMigration.Upgrade(text), StudyJson.Stored);
            return line is { Point: { Counts.UserBitErrors: not null } point }
                ? line with { Point = FolderMigration.Upgrade(point) }
                : line;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
