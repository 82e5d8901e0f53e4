using DbpCluster.Emulation.Scenarios.Keys;
using static DbpCluster.Emulation.Scenarios.Keys.ChannelKeys;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>Reads a scenario's <c>channel</c>. It opens no file.</summary>
internal static class ChannelReader
{
    /// <param name="keys">The keys under <c>channel</c>.</param>
    /// <param name="folder">What a relative path in the scenario starts from, or null to leave the path as typed.</param>
    public static ChannelSettings Read(Section keys, string? folder)
    {
        ChannelSettings usual = new();
        var model = keys.Get(Model, usual.Model);
        RefuseKeysOfOtherModels(keys, model);
        var channel = usual with
        {
            Model = model,
            Coherence = (int)keys.Get(Coherence, usual.Coherence),
            PowerSpreadDb = keys.Get(PowerSpreadDb, usual.PowerSpreadDb),
        };
        return model switch
        {
            ChannelKind.Correlated => channel with { Rho = keys.Get(Rho, usual.Rho) },
            ChannelKind.Rician => channel with { KFactorDb = keys.Get(KFactorDb, usual.KFactorDb) },
            ChannelKind.File => channel with
            {
                Path = ReadPath(keys, folder),
                Variable = keys.Get(Variable, null!),
                Axes = keys.Get(Axes, null!),
                Normalize = keys.Get(Normalize, usual.Normalize),
            },
            _ => channel,
        };
    }

    private static void RefuseKeysOfOtherModels(Section keys, ChannelKind model)
    {
        // A --set of the model also sets aside what the file says of its own model.
        var isReplaced = keys.PlaceOf(Model) is { IsOption: true };
        foreach (var (key, owner) in OfOneModel)
        {
            if (owner != model && keys.PlaceOf(key) is { } place && (place.IsOption || !isReplaced))
            {
                var (wanted, found) = (Model.Rule.Write(owner), Model.Rule.Write(model));
                throw place.Refusal(
                    $"channel.{key.Name} belongs to the model {wanted}, but channel.model is {found}. "
                    + $"Set the model to {wanted}, or leave {key.Name} out.");
            }
        }
    }

    private static string ReadPath(Section keys, string? folder)
    {
        if (keys.PlaceOf(ChannelKeys.Path) is not { } place)
        {
            throw keys.Conflict("the model file needs channel.path, the file that holds the channel.", keys.PlaceOf(Model));
        }

        var path = keys.Get(ChannelKeys.Path, "");
        if (path.Any(char.IsControl))
        {
            throw place.Refusal("channel.path holds a control character. Put a path with backslashes in single quotes.");
        }

        // No shell expands the tilde in a file, or after the equals sign of a --set.
        return folder is null ? path
            : path is ['~', '/', .. var rest]
                ? System.IO.Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), rest)
            : System.IO.Path.GetFullPath(path, place.IsOption ? Environment.CurrentDirectory : folder);
    }
}
