namespace DbpCluster.Arrays.Axes;

/// <summary>The ways to assign names to an array's axes.</summary>
internal static class AxisReadings
{
    // Above this rank, axes of length 1 are left out of the search, which grows with the cube of the rank.
    private const int LargestSearchedRank = 12;

    /// <summary>Every reading, once, and the most literal first.</summary>
    public static IEnumerable<AxisView> All(NumericArray array, AxisRule rule)
    {
        string[] required = [.. rule.Names.Where(name => name != rule.Optional)];
        int[] ranks = [Math.Min(array.Shape.Count, LargestSearchedRank), array.Shape.Count(length => length > 1)];
        string[][] namings = !array.IsComplex && array.Shape.Contains(2) ? [required, [.. required, AxisView.Part]] : [required];
        var further = namings.SelectMany(names => ranks.Distinct()
            .Where(rank => rank >= names.Length && (rule.OptionalRepeats || rank <= names.Length + 1))
            .SelectMany(rank => Placements(names, [.. Enumerable.Repeat(rule.Optional, rank)], rule.Optional)));
        return Placements([.. rule.Names], new string?[rule.Names.Count], null).SelectMany(order => Of(array, order, rule))
            .OrderBy(view => Math.Abs(view.Order.Count - array.Shape.Count))
            .Concat(further.SelectMany(order => Of(array, order, rule).Where(view => view.Order.Count == order.Count).Take(1)))
            .Where(view => !view.Has(AxisView.Part) || view.Length(AxisView.Part) == 2)
            .DistinctBy(view => view.Identity);
    }

    /// <summary>The readings with the names in this order, the most literal first.</summary>
    public static IEnumerable<AxisView> Of(NumericArray array, IReadOnlyList<string> order, AxisRule rule)
    {
        IReadOnlyList<string>[] orders = [order, [.. order.Where(name => name != rule.Optional)]];
        var axes = array.Shape.Zip(array.Strides, (length, stride) => (Length: length, Stride: stride)).ToList();
        var longAxes = axes.FindAll(axis => axis.Length > 1);
        var literal = orders.Where(names => names.Count == axes.Count).Select(names => new AxisView(names, axes));

        // MATLAB drops trailing axes of length 1, and stores a vector or a scalar with two.
        var padded = orders.Where(names => names.Count > axes.Count && (array.IsFromMatlab || axes.Count < orders[1].Count))
            .Select(names => new AxisView(names, axes.Concat(Enumerable.Repeat((1, 0), names.Count - axes.Count)).ToList()));
        var squeezed = orders.Where(names => names.Count == longAxes.Count).Select(names => new AxisView(names, longAxes));
        return literal.Concat(padded).Concat(squeezed);
    }

    /// <summary>
    /// Each way to put the names into those places of <paramref name="order"/> that hold <paramref name="free"/>.
    /// </summary>
    private static IEnumerable<IReadOnlyList<string>> Placements(string[] names, string?[] order, string? free) => names is []
        ? [[.. order.OfType<string>()]]
        : Enumerable.Range(0, order.Length).Where(place => order[place] == free)
            .SelectMany(place => Placements(names[1..], [.. order[..place], names[0], .. order[(place + 1)..]], free));
}
