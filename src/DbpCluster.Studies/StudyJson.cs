using System.Text.Json;
using System.Text.Json.Serialization;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using DbpCluster.Studies.Paper;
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

/// <summary>How a study's folder spells what it keeps for a later start.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    IgnoreReadOnlyProperties = true,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    Converters = [typeof(SnakeCaseEnum<StopReason>)])]
[JsonSerializable(typeof(JournalLine))]
[JsonSerializable(typeof(List<FigureRecord>))]
internal sealed partial class StoredStudyJson : JsonSerializerContext;
