namespace DbpCluster.Phy.Drops;

/// <summary>One column of H: a sequence of symbols that a user sends or receives.</summary>
/// <param name="User">Whose it is.</param>
/// <param name="Pilot">Which of the orthogonal pilots it uses. There are as many as streams, and none is shared.</param>
internal readonly record struct DataStream(int User, int Pilot)
{
    /// <summary>Stream k belongs to user k and uses pilot k.</summary>
    public static DataStream[] OnePerUser(int users) => [.. Enumerable.Range(0, users).Select(k => new DataStream(k, k))];
}
