using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>What <c>dbp plot</c> writes, in any of its formats.</summary>
internal interface IPlot
{
    string Title { get; }

    PlotCurves Curves { get; }

    /// <summary>One for each of the curves' titles, all with the same axes.</summary>
    IReadOnlyList<Panel> ToPanels();

    /// <summary>What is drawn, with a row for each point.</summary>
    string ToCsv();
}
