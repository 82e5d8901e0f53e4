using DbpCluster.Phy;

namespace DbpCluster.Arrays;

/// <summary>Works out which axis of an array is which, or says what the user must add.</summary>
internal static class AxisOrder
{
    /// <summary>The reading that the user gave, or else the rule's default, or else the only one that fits.</summary>
    public static AxisView Resolve(ArrayFile file, NumericArray array, IReadOnlyList<string>? given, AxisRule rule)
    {
        var subject = $"{file.Path}: '{array.Name}' ({array.ShapeText})";
        if (array.Count == 0)
        {
            throw new BadInputException($"{subject} is empty. {file.Listing()}");
        }

        var order = given is { Count: > 0 } ? Checked(given, rule) : rule.NamesAreDefaultOrder ? rule.Names : null;
        var readings = (order is null ? AllReadings(array, rule) : Readings(array, order, rule)).ToList();
        var fitting = AllReadings(array, rule).Where(view => rule.Misfit(view) is null).ToList();
        if (readings.Find(view => rule.Misfit(view) is null) is { } chosen && (order is not null || fitting.Count == 1))
        {
            return chosen;
        }

        var problem = order is null && fitting.Count > 1
            ? "can be read in more than one way."
            : Misfits(array, readings, order, rule);
        var choices = fitting.Select(view => $"\n  {rule.HowToGive(view.Order)}  for {view}");
        var advice = fitting.Count == 0 ? $" {rule.WhenNoneFits}" : $" Say which axis is which:{string.Concat(choices)}\n";
        throw new BadInputException($"{subject} {problem}{advice}{file.Listing()}");
    }

    /// <summary>Axis names as typed, in the rule's spelling. Refuses an unknown, repeated or missing one.</summary>
    public static IReadOnlyList<string> Checked(IReadOnlyList<string> given, AxisRule rule)
    {
        var typed = Wording.Excerpt(rule.HowToGive(given), 200);
        var order = given.Select(word => rule.Names.FirstOrDefault(name => IsSpellingOf(word.Trim(), name))
            ?? throw new BadInputException(
                $"{typed} names an unknown axis '{Wording.Excerpt(word)}'.{Spelling.Suggestion(word, rule.Names)} " +
                $"The axes are {string.Join(", ", rule.Names)}.")).ToList();
        foreach (var name in rule.Names)
        {
            var times = order.Count(axis => axis == name);
            if (times > 1 || (times == 0 && name != rule.Optional))
            {
                throw new BadInputException($"{typed} must name the axis '{name}' once, as in {rule.HowToGive(rule.Names)}.");
            }
        }

        return order;
    }

    private static bool IsSpellingOf(string word, string name) =>
        word.Equals(name, StringComparison.OrdinalIgnoreCase) || word.Equals(name + "s", StringComparison.OrdinalIgnoreCase);

    private static string Misfits(NumericArray array, List<AxisView> readings, IReadOnlyList<string>? order, AxisRule rule)
    {
        if (readings.Count == 0)
        {
            var names = (order ?? rule.Names).Select(name => name == rule.Optional ? $"{name} (optional)" : name);
            return $"has {array.Shape.Count} {(array.Shape.Count == 1 ? "axis" : "axes")}, " +
                $"but the axes expected are {string.Join(", ", names)}.";
        }

        // Readings that rest on an axis which MATLAB may have dropped would only lengthen the message.
        var plainest = readings.Where(view => view.Order.Count == readings[0].Order.Count).DistinctBy(rule.Misfit);
        var reasons = plainest.Select(view => $"Read as [{string.Join(", ", view.Order)}], {rule.Misfit(view)?.TrimEnd('.')}.");
        return $"does not fit. {string.Join(" ", reasons)}";
    }

    /// <summary>Every reading, once. Those that differ only in axes of length 1 are the same.</summary>
    private static IEnumerable<AxisView> AllReadings(NumericArray array, AxisRule rule) =>
        Permutations(rule.Names).SelectMany(order => Readings(array, order, rule))
            .OrderBy(view => Math.Abs(view.Order.Count - array.Shape.Count))
            .DistinctBy(view => string.Join(",", rule.Names.Select(name => (view.Length(name), view.Stride(name)))));

    /// <summary>The ways to lay these names on the array, the most literal first.</summary>
    private static IEnumerable<AxisView> Readings(NumericArray array, IReadOnlyList<string> order, AxisRule rule)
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

    private static IEnumerable<IReadOnlyList<string>> Permutations(IReadOnlyList<string> names) =>
        names.Count <= 1
            ? [names]
            : names.SelectMany(first =>
                Permutations([.. names.Where(name => name != first)]).Select(IReadOnlyList<string> (rest) => [first, .. rest]));
}
