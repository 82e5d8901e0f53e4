using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>The first rows of a base graph, lifted by Z: the parity-check matrix of TS 38.212 5.3.2.</summary>
/// <remarks>Check <c>row·Z + i</c> meets bit <c>column·Z + (i + shift) mod Z</c>.</remarks>
internal sealed class LiftedGraph
{
    /// <summary>These rows make the first four columns of parity together. Each later row makes one more by itself.</summary>
    public const int CoreRows = 4;

    /// <summary>The first columns of information, which are never sent.</summary>
    public const int PuncturedColumns = 2;

    private static readonly (int Z, int Set)[] Liftings =
        [.. StandardTable.Read("ldpc-lifting-sizes").Select(row => (row.Whole("z"), row.Whole("set_index")))];

    private static readonly List<StandardTable.Row>[] BaseGraphs =
        [StandardTable.Read("ldpc-base-graph-1"), StandardTable.Read("ldpc-base-graph-2")];

    /// <param name="baseGraph">1 or 2.</param>
    /// <param name="z">A lifting size.</param>
    /// <param name="rows">How many of its rows to take, at least <see cref="CoreRows"/>.</param>
    public LiftedGraph(int baseGraph, int z, int rows)
    {
        (Z, InformationColumns) = (z, InformationColumnsOf(baseGraph));
        var shift = $"shift{Array.Find(Liftings, lifting => lifting.Z == z).Set}";
        Rows =
        [
            .. BaseGraphs[baseGraph - 1].GroupBy(entry => entry.Whole("row")).Take(rows)
                .Select(row => row.Select(entry => new Edge(entry.Whole("column"), entry.Whole(shift) % z)).ToArray()),
        ];
    }

    public int Z { get; }

    public int InformationColumns { get; }

    public int Columns => InformationColumns + Rows.Length;

    /// <summary>Each row's edges, by rising column.</summary>
    public Edge[][] Rows { get; }

    public static int InformationColumnsOf(int baseGraph) => baseGraph == 1 ? 22 : 10;

    public static int RowsOf(int baseGraph) => baseGraph == 1 ? 46 : 42;

    /// <summary>The smallest lifting size at which so many columns hold so many bits.</summary>
    public static int LiftingFor(int columns, int bits) =>
        Liftings.Where(lifting => lifting.Z * columns >= bits).Min(lifting => lifting.Z);

    internal readonly record struct Edge(int Column, int Shift);
}
