using System.Text.Json;
using System.Text.Json.Serialization;

namespace DbpCluster.Studies;

/// <summary>How studies spell their JSON.</summary>
internal static class StudyJson
{
    private static readonly JsonSerializerOptions Printed = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
        WriteIndented = true,
        NewLine = "\n",
    };

    /// <summary>For what a study's folder keeps for a later start.</summary>
    public static JsonSerializerOptions Stored { get; } = new(Printed)
    {
        WriteIndented = false,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        IgnoreReadOnlyProperties = true,
    };

    /// <summary>A study's result for <c>--json</c>.</summary>
    public static string Of<T>(T result) => JsonSerializer.Serialize(result, Printed) + "\n";
}
