using System.Globalization;

namespace DbpCluster.Testing;

/// <summary>A row of a CSV file under tests/Reference.</summary>
internal sealed class ReferenceRow(Dictionary<string, string> cells)
{
    public double this[string column] => double.Parse(cells[column], CultureInfo.InvariantCulture);

    public static List<ReferenceRow> Read(params string[] path)
    {
        var lines =
            File.ReadAllLines(Repository.PathOf(["tests", "Reference", .. path])).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(line => new ReferenceRow(lines[0].Zip(line).ToDictionary()))];
    }

    public string Text(string column) => cells[column];

    public int Whole(string column) => (int)this[column];
}
