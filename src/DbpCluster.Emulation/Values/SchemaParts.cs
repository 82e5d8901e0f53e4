using System.Text.Json.Nodes;

namespace DbpCluster.Emulation.Values;

/// <summary>Pieces of JSON schema that several rules use.</summary>
internal static class SchemaParts
{
    public static JsonObject AnyOf(params JsonObject[] forms) => new() { ["anyOf"] = new JsonArray(forms) };

    public static JsonObject List(JsonObject item, int most) =>
        new() { ["type"] = "array", ["minItems"] = 1, ["maxItems"] = most, ["items"] = item };

    public static JsonObject WithUnit(string unitPattern) =>
        new() { ["type"] = "string", ["pattern"] = $"^[0-9.eE+-]+ ?{unitPattern}$" };
}
