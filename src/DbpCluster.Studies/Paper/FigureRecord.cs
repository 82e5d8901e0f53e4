using System.Text.Json;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Studies.Paper;

/// <summary>A check as it is stored, with its claim by name.</summary>
internal sealed record CheckRecord(string Claim, string Quantity, string Unit, Estimate? Value = null);

/// <summary>Where one curve crosses the target.</summary>
internal sealed record Crossing(string Scenario, string Receiver, Estimate? SnrDb = null);

/// <summary>
/// What a figure adds to the claims. It is stored, so that one figure can be made anew and the others' claims stay.
/// </summary>
/// <param name="Number">The figure.</param>
/// <param name="Size">The effort that it was made with, in words.</param>
/// <param name="Checks">Its tests of the claims.</param>
/// <param name="Crossings">Its curves' SNRs at the target.</param>
/// <param name="Points">Its curves as CSV, with a header. Empty if it has none.</param>
internal sealed record FigureRecord(
    int Number, string Size, IReadOnlyList<CheckRecord> Checks, IReadOnlyList<Crossing> Crossings, string Points)
{
    public const string FileName = "claims.json";

    public static FigureRecord Of(int number, Effort effort, FigureResult result) => new(
        number,
        effort.Size,
        [.. result.Checks.Select(check => new CheckRecord(check.Claim.Statement, check.Quantity, check.Unit, check.Value))],
        [
            .. result.Curves.Where(curve => curve.Scenario.SnrDb.Count > 1)
                .Select(curve => new Crossing(curve.Scenario.Name, curve.Receiver.Name, curve.SnrAtTarget)),
        ],
        result.Curves.Count > 0 ? MeasuredCurve.Csv(result.Curves) : "");

    /// <summary>
    /// None where the file is missing or unreadable. The folder's claims are then kept as they are, under another name.
    /// </summary>
    public static List<FigureRecord> ReadAll(OutputFolder folder)
    {
        try
        {
            return JsonSerializer.Deserialize<List<FigureRecord>>(File.ReadAllText(folder.PathOf(FileName)), StudyJson.Stored)?
                .FindAll(record => record is { Checks: not null, Crossings: not null, Points: not null }) ?? [];
        }
        catch (Exception error) when (error is JsonException or FileNotFoundException)
        {
            return [];
        }
    }

    public static string TextOf(List<FigureRecord> records) => JsonSerializer.Serialize(records, StudyJson.Stored) + "\n";

    public IEnumerable<Check> ToChecks() =>
        Checks.Join(Claim.All, check => check.Claim, claim => claim.Statement,
            (check, claim) => new Check(claim, check.Quantity, check.Value, check.Unit));
}
