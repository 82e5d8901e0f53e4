using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>What --where asks of one column. It takes names and values as the tables and legends print them.</summary>
/// <param name="Name">A column, the last name of a swept key, or <c>run</c>.</param>
/// <param name="Values">A row must have one of them. A value that no row has may be several, with commas.</param>
internal sealed record RowFilter(string Name, IReadOnlyList<string> Values)
{
    private const int MostNamedValues = 12;

    /// <summary>One for each name in these options.</summary>
    /// <exception cref="BadInputException">One is not NAME=VALUE.</exception>
    public static List<RowFilter> Parse(IEnumerable<string> options, RunTables tables) =>
    [
        .. options.SelectMany(option => Split(option, tables)).GroupBy(pair => pair.Name, pair => pair.Value)
            .Select(values => new RowFilter(values.Key, [.. values])),
    ];

    /// <summary>Whether its name is one that every table knows, though not as a column.</summary>
    public bool IsLabelIn(RunTables tables) => Name == Dimension.Run.Name || SweptAs(tables, Name).Count > 0;

    /// <summary>What its name can stand for: a column, a swept key, or a label.</summary>
    public List<Dimension> ReadingsIn(PlotTable table)
    {
        var swept = SweptAs(table.Tables, Name);
        Dimension?[] all =
        [
            table.Find(Name) is { } column ? Dimension.For(column) : null,
            swept is [] ? null : new(Name, row => swept.Select(one => one.Cell(row.Row)).OfType<object>().FirstOrDefault()),
            Name == "receiver" ? new(Name, row => $"{row.Row.Point.Curve}") : Name == Dimension.Run.Name ? Dimension.Run : null,
        ];
        return [.. all.OfType<Dimension>()];
    }

    /// <summary>The same as one dimension. A swept key's values are those that were typed, and not its column's.</summary>
    public Dimension DimensionIn(PlotTable table) =>
        ReadingsIn(table)[table.Find(Name) is not null && SweptAs(table.Tables, Name).Count > 0 ? 1 : 0];

    /// <exception cref="BadInputException">No row has one of the values.</exception>
    public PlotTable Apply(PlotTable table)
    {
        var (swept, readings) = (SweptAs(table.Tables, Name), ReadingsIn(table));
        Dimension? ReadingOf(string value) => readings.Find(one => table.Rows.Any(row => Matches(one.Of(row), value)));
        var wanted = Values
            .SelectMany(value =>
                ReadingOf(value) is null && !value.EndsWith(')') ? value.Split(',', StringSplitOptions.TrimEntries) : [value])
            .Select(value => (Value: value, Reading: ReadingOf(value) ?? throw Unknown(value, table, readings[0]))).ToList();
        return table with
        {
            Rows = [.. table.Rows.Where(row => wanted.Exists(one => one.Reading.Of(row) is { } cell
                ? Matches(cell, one.Value)
                : swept.Exists(row.IsUntouchedBy)))],
        };
    }

    private static List<Column> SweptAs(RunTables tables, string name) => [.. tables.Swept.Where(column =>
        column.Name == name || column.Name == SettingColumns.SweepPrefix + name || Coordinates.ShortName(column.Name) == name)];

    // A receiver's name may hold an equals sign, both in a swept key and as a value.
    private static IEnumerable<(string Name, string Value)> Split(string option, RunTables tables)
    {
        var name = tables.Swept.FirstOrDefault(one => option.StartsWith(one.Name + "=", StringComparison.Ordinal))?.Name
            ?? (option.Split('=', 2) is [[_, ..] first, _] ? first : throw new BadInputException(
                $"--where {Wording.Excerpt(option)}: this must be COLUMN=VALUE, as in --where receiver=gmp."));
        var value = option[(name.Length + 1)..];

        // A sweep's curve is printed as clusters=2, format=f16. Behind a receiver's name that stands in brackets.
        var next = value.EndsWith(')') ? -1 : tables.Swept
            .Select(one => value.IndexOf($", {Coordinates.ShortName(one.Name)}=", StringComparison.Ordinal))
            .Where(place => place >= 0).DefaultIfEmpty(-1).Min();
        return next < 0 ? [(name.Trim(), value)] : Split(value[(next + 2)..], tables).Prepend((name.Trim(), value[..next]));
    }

    private static bool Matches(object? cell, string value) => cell switch
    {
        _ when PlotTable.Text(cell).Equals(value, StringComparison.OrdinalIgnoreCase) => true,
        double real =>
            Quantities.Number(value is [.. var db, 'd', 'B'] ? db : value is [.. var dbm, 'd', 'B', 'm'] ? dbm : value) == real,
        _ => cell is int or long && $"{Quantities.Whole(value)}" == PlotTable.Text(cell),
    };

    private BadInputException Unknown(string value, PlotTable table, Dimension reading)
    {
        var known = table.Rows.Select(reading.Of).OfType<object>().Distinct()
            .Select(cell => Wording.Excerpt(PlotTable.Text(cell)))
            .DefaultIfEmpty("all empty").ToList();
        return new(
            $"--where {Name}={Wording.Excerpt(value)}: no row has that value. "
            + $"The values are {string.Join(", ", known.Take(MostNamedValues))}"
            + (known.Count > MostNamedValues ? " and more." : "."));
    }
}
