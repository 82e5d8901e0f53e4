using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>Something in which the rows of a table can differ.</summary>
/// <param name="Name">Its column, or <c>run</c>.</param>
/// <param name="Of">A row's value.</param>
internal sealed record Dimension(string Name, Func<PlotRow, object?> Of)
{
    public static Dimension Run { get; } = new("run", row => row.Run.Label);

    public static Dimension For(Column column) => new(column.Name, row => column.Shown(row.Row));

    /// <summary>The row's value in a legend, or null where it has none.</summary>
    public string? Words(PlotRow row) => Of(row) is not { } value ? null
        : Name is "run" or "receiver" ? PlotTable.Text(value)
        : CurveAxis.All.FirstOrDefault(axis => axis.Key.Name == Name) is { } along ? $"{PlotTable.Text(value)} {along.Unit}"
        : $"{Coordinates.ShortName(Name)}={PlotTable.Text(value)}";
}

/// <summary>Finds what tells a plot's curves apart: all that varies, except for what the x axis stands for.</summary>
internal static class CurveGrouping
{
    /// <param name="table">The rows.</param>
    /// <param name="xColumn">Null where each row is a curve of its own.</param>
    /// <param name="panels">What has a panel for each of its values, so that no curve goes along it.</param>
    /// <returns>That, and the swept key along which a curve goes where x is measured.</returns>
    public static (List<Dimension> Apart, Dimension? Along) Of(PlotTable table, Column? xColumn, Dimension? panels)
    {
        var (rows, x, level) =
            (table.Rows, xColumn is null ? new("", _ => 0) : Dimension.For(xColumn), table.Tables.Axis.Key.Name);
        var isSetting = xColumn is null || table.Tables.Settings.Contains(xColumn) || table.Tables.Swept.Contains(xColumn);

        // Within one run, these name a row.
        List<Dimension> all =
            [.. new[] { table.Find("receiver"), table.Find("user"), table.Find(level) }.OfType<Column>()
                .Concat(table.Tables.Swept).OrderBy(column => column.Name == level).Select(Dimension.For)
            .Where(one => one.Name == x.Name || rows.Select(one.Of).OfType<object>().Distinct().Take(2).Count() > 1)];
        var along = all.FindAll(one => one.Name == x.Name || (x.Name == "ebn0_db" && one.Name == level));
        if (isSetting && along.Count == 0 && !Determines([], x, rows))
        {
            // The column of a key follows from the sweep of that key, or from receivers that differ in it.
            along = all.FindAll(one => one.Name != level && Determines([one], x, rows));
            along = along.Count > 1 ? [along[^1]] : along;
        }
        else if (along.Count == 0 && !isSetting)
        {
            // A measured x, such as a bandwidth, is followed along the last key that moves it.
            along = [.. all.Where(one => one.Name != "receiver" && (panels is null || !Determines([panels], one, rows))
                && !Determines([Dimension.Run, .. all.Except([one])], x, rows)).TakeLast(1)];
        }

        var apart = all.Except(along).ToList();
        var receiver = apart.FindAll(one => one.Name == "receiver");
        apart.RemoveAll(one => one.Name == SettingColumns.SweepPrefix + "receivers" && Determines(receiver, one, rows));
        if (rows.Select(row => row.Run).Distinct().Count() > 1 || along.Exists(one => one.Name == "receiver"))
        {
            // Other runs or receivers may differ in further keys. The run's own name is the last resort.
            List<Dimension> known = [.. apart, .. isSetting ? [x] : along.Where(one => one.Name != level)];
            foreach (var setting in table.Tables.Settings.Skip(1).Intersect(table.Columns).Select(Dimension.For)
                .Where(one => !Determines(known, one, rows)))
            {
                apart.Add(setting);
                known.Add(setting);
            }

            if (!Determines([.. known, .. along], Dimension.Run, rows))
            {
                apart.Insert(0, Dimension.Run);
            }
        }

        return (apart,
            isSetting ? null : along.Find(one => one.Name.StartsWith(SettingColumns.SweepPrefix, StringComparison.Ordinal)));
    }

    /// <summary>The rows that agree in these dimensions, group by group.</summary>
    public static IEnumerable<IGrouping<string, PlotRow>> Group(IEnumerable<PlotRow> rows, IReadOnlyList<Dimension> by) =>
        rows.GroupBy(row => string.Join('\0', by.Select(one => PlotTable.Text(one.Of(row)))));

    public static bool Determines(IReadOnlyList<Dimension> known, Dimension other, IEnumerable<PlotRow> rows) =>
        Group(rows, known).All(group => group.Select(other.Of).Distinct().Take(2).Count() == 1);
}
