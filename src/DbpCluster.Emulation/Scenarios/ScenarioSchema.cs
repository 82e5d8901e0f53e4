using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The JSON schema that gives editors completion in scenario files, made from the reader's own keys.</summary>
/// <remarks>It describes each value in its documented spelling. Checks across keys are the reader's alone.</remarks>
internal static class ScenarioSchema
{
    private static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Text(Catalogue catalogue)
    {
        var schema = Described(catalogue.Top);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "DbpCluster scenario");
        return schema.ToJsonString(Readable) + "\n";
    }

    public static JsonObject Object(IReadOnlyList<Key> keys, params Key[] required)
    {
        JsonObject schema = new()
        {
            ["type"] = "object",
            ["additionalProperties"] = false,
            ["properties"] = new JsonObject(keys.Select(key => KeyValuePair.Create(key.Name, (JsonNode?)Described(key)))),
        };
        if (required.Length > 0)
        {
            schema["required"] = new JsonArray([.. required.Select(key => JsonValue.Create(key.Name))]);
        }

        return schema;
    }

    private static JsonObject Described(Key key)
    {
        var schema = key.Schema();
        schema.Insert(0, "description", key.Description);
        return schema;
    }
}
