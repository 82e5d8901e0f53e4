using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Reporting.Folders;

/// <summary>How a run's folder spells its JSON.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    IgnoreReadOnlyProperties = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    Converters = [typeof(SnakeCaseEnum<StopReason>), typeof(SnakeCaseEnum<RunEnd>)])]
[JsonSerializable(typeof(PointResult))]
[JsonSerializable(typeof(RunRecord))]
internal sealed partial class FolderJson : JsonSerializerContext
{
    public static FolderJson Indented => field ??= new(
        new JsonSerializerOptions(Default.Options)
        {
            WriteIndented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        });

    /// <summary>An enum's value as files spell it: <c>max_frames</c>.</summary>
    public static string NameOf(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());
}

internal sealed class SnakeCaseEnum<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false)
    where T : struct, Enum;
