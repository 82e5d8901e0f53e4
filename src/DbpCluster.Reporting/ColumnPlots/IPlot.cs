using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>What <c>dbp plot</c> writes, in any of its formats.</summary>
internal interface IPlot
{
    string Title { get; }

    Panel ToPanel();

    /// <summary>What is drawn, with a row for each point.</summary>
    string ToCsv();
}
