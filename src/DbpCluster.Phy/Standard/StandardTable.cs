using System.Globalization;

namespace DbpCluster.Phy.Standard;

/// <summary>Reads the tables of 3GPP that lie beside this file. docs/nr.md says where each comes from.</summary>
internal static class StandardTable
{
    /// <summary>The rows below the heading.</summary>
    public static List<Row> Read(string name)
    {
        using var text = new StreamReader(typeof(StandardTable).Assembly.GetManifestResourceStream(name)!);
        var lines = text.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var heading = lines[0].Split(',');
        return [.. lines.Skip(1).Select(line => new Row(heading, line.Split(',')))];
    }

    internal readonly struct Row(string[] heading, string[] cells)
    {
        public string Text(string column) => cells[Array.IndexOf(heading, column)];

        public int Whole(string column) => int.Parse(Text(column), CultureInfo.InvariantCulture);

        public double Number(string column) => double.Parse(Text(column), CultureInfo.InvariantCulture);
    }
}
