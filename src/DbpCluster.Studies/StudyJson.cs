using System.Text.Json;
using System.Text.Json.Serialization;
using DbpCluster.Reporting.Folders;
using DbpCluster.Studies.Planning;
using DbpCluster.Studies.Theory;

namespace DbpCluster.Studies;

/// <summary>How <c>--json</c> spells a study's result.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n",
    GenerationMode = JsonSourceGenerationMode.Metadata,
    Converters = [typeof(SnakeCaseEnum<Outcome>)])]
[JsonSerializable(typeof(TheoryReport))]
[JsonSerializable(typeof(PlanReport))]
internal sealed partial class StudyJson : JsonSerializerContext
{
    public static string Of<T>(T result) => JsonSerializer.Serialize(result, typeof(T), Default) + "\n";
}
