using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Emulation;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Tables;

/// <summary>A file's arrays with their shapes and powers, as plain text.</summary>
internal static class ArrayTable
{
    /// <summary>The text, and what is wrong with the first array that cannot be unpacked. The others are still listed.</summary>
    public static (string Text, BadFileException? Fault) Of(string path, CancellationToken stop)
    {
        using var file = ArrayFile.Open(path);
        var table = new TextTable("<array", "<shape", "<type", "mean power", "dB");
        BadFileException? fault = null;
        foreach (var info in file.ArraysAndElements)
        {
            stop.ThrowIfCancellationRequested();
            string?[] power;
            try
            {
                power = info.IsNumeric && !info.Shape.Contains(0) ? Cells(file.Read(info.Name).MeanPower) : [null, null];
            }
            catch (BadFileException error)
            {
                (fault, power) = (fault ?? error, ["unreadable", null]);
            }

            table.Add([Wording.Excerpt(info.Name, 200), info.ShapeText, Wording.Excerpt(info.ElementType, 140), .. power]);
        }

        var heading = PlainText.Line($"{path}: {file.Format}, {Display.Count(file.ArraysAndElements.Count, "array")}");
        return (file.Arrays.Count == 0 ? $"{heading}\n" : $"{heading}\n{table}", fault);
    }

    private static string?[] Cells(double power) => power switch
    {
        double.NaN => ["holds NaN", null],
        double.PositiveInfinity => ["infinite", null],
        _ => [Display.Amount(power), power > 0 ? Display.Decibels(10 * Math.Log10(power)) : null],
    };
}
