namespace DbpCluster.Reporting.Folders;

/// <summary>What a command may do with results that its folder holds already.</summary>
internal enum EarlierResults
{
    Refuse,

    /// <summary>Replace them, once the new ones are complete: <c>--force</c>.</summary>
    Replace,

    /// <summary>Continue from them: <c>--resume</c>.</summary>
    Continue,
}

/// <summary>Where a command's results go.</summary>
/// <param name="Folder">The value of <c>--out</c>, or null for a new folder under results/.</param>
/// <param name="Earlier">What to do with results that are there.</param>
internal sealed record Destination(string? Folder, EarlierResults Earlier = EarlierResults.Refuse)
{
    /// <summary>Where a new folder goes.</summary>
    public string Parent { get; init; } = OutputFolder.Results;

    /// <summary>The files that the command read. None is ever lost, even if a result takes its name.</summary>
    public IReadOnlyList<string?> Inputs { get; init; } = [];

    /// <summary>Receives a message when one of them is copied to keep it.</summary>
    public Action<string> Tell { get; init; } = _ => { };
}
