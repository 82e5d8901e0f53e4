using DbpCluster.Arrays.Files;

namespace DbpCluster.Arrays.Axes;

/// <summary>Works out which axis of an array is which, or says what the user must add.</summary>
internal static class AxisOrder
{
    private const int MostChoices = 8;
    private const int MostReasons = 3;

    /// <summary>The reading that the user gave, or else the rule's default, or else the one that the shape leaves.</summary>
    public static AxisView Resolve(ArrayFile file, NumericArray array, IReadOnlyList<string>? given, AxisRule rule)
    {
        var subject = $"{file.Path}: '{array.Name}' ({array.ShapeText})";
        if (array.Count == 0)
        {
            throw new BadFileException($"{subject} is empty. {file.Listing()}");
        }

        var order = given is { Count: > 0 } ? Checked(given, rule) : rule.NamesAreDefaultOrder ? rule.Names : null;
        var all = AxisReadings.All(array, rule).ToList();
        var readings = order is null ? all : [.. AxisReadings.Of(array, order, rule)];
        var fitting = all.Where(Fits).OrderByDescending(view => (rule.IsExact(view), view.Has(AxisView.Part))).ToList();

        // Nothing in a shape tells two real samples from the parts of a complex one, so that is never guessed.
        var mayHaveParts = given is not { Count: > 0 } && fitting.Exists(view => view.Has(AxisView.Part));
        if (!mayHaveParts && (order is null ? Evident(fitting, rule) : readings.Find(Fits)) is { } chosen)
        {
            return chosen;
        }

        var problem = readings.Exists(Fits)
            ? "can be read in more than one way."
            : Misfits(array, readings, order, rule);
        var choices = fitting.Take(MostChoices).Select(view => $"\n  {rule.HowToGive(view.Order)}  for {view}");
        var advice = fitting.Count == 0 ? $" {rule.WhenNoneFits}" : $" Say which axis is which:{string.Concat(choices)}\n";
        throw new BadFileException($"{subject} {problem}{advice}{file.Listing()}") { Problem = $"{subject} {problem}" };

        bool Fits(AxisView view) => Misfit(array, view, rule) is null;
    }

    /// <summary>Axis names as typed, in the rule's spelling. Refuses an unknown, repeated or missing one.</summary>
    public static IReadOnlyList<string> Checked(IReadOnlyList<string> given, AxisRule rule)
    {
        var typed = Wording.Excerpt(rule.HowToGive(given), 200);
        string[] known = [.. rule.Names, .. rule.OnlyIfNamed, AxisView.Part];
        var order = given.Select(word => known.FirstOrDefault(name => IsSpellingOf(word.Trim(), name))
            ?? throw new BadFileException(
                $"{typed} names an unknown axis '{Wording.Excerpt(word)}'.{Spelling.Suggestion(word, known)} " +
                $"The axes are {string.Join(", ", known)}.")).ToList();
        foreach (var name in known)
        {
            var times = order.Count(axis => axis == name);
            var isOptional = name == rule.Optional;
            if ((times > 1 && !(isOptional && rule.OptionalRepeats)) || (times == 0 && !isOptional && rule.Names.Contains(name)))
            {
                throw new BadFileException($"{typed} must name the axis '{name}' once, as in {rule.HowToGive(rule.Names)}.");
            }
        }

        return order;
    }

    /// <summary>The only reading that fits, or else the only one whose lengths are exactly those expected.</summary>
    private static AxisView? Evident(List<AxisView> fitting, AxisRule rule)
    {
        // A matrix that is wrapped in axes of length 1 is still that matrix.
        var plain = fitting.FindAll(view => view.Order.Count <= rule.Names.Count);
        return new[] { fitting, plain, fitting.FindAll(rule.IsExact.Invoke) }.FirstOrDefault(views => views.Count == 1)?[0];
    }

    private static bool IsSpellingOf(string word, string name) =>
        word.Equals(name, StringComparison.OrdinalIgnoreCase) || word.Equals(name + "s", StringComparison.OrdinalIgnoreCase);

    private static string? Misfit(NumericArray array, AxisView view, AxisRule rule) =>
        !view.Has(AxisView.Part) ? rule.Misfit(view)
        : array.IsComplex ? "its values are complex already, so no axis can hold real and imaginary parts"
        : view.Length(AxisView.Part) != 2 ? $"its part axis has the length {view.Length(AxisView.Part)}, and not 2"
        : rule.Misfit(view);

    private static string Misfits(NumericArray array, List<AxisView> readings, IReadOnlyList<string>? order, AxisRule rule)
    {
        if (readings.Count == 0)
        {
            var names = (order ?? rule.Names).Select(name => name == rule.Optional ? $"{name} (optional)" : name);
            return $"has {array.Shape.Count} {(array.Shape.Count == 1 ? "axis" : "axes")}, " +
                $"but the axes expected are {string.Join(", ", names)}.";
        }

        // Readings that rest on an axis which MATLAB may have dropped would only lengthen the message.
        var reasons = readings.Where(view => view.Order.Count == readings[0].Order.Count)
            .Select(view => (view.Order, Reason: Misfit(array, view, rule)?.TrimEnd('.'))).DistinctBy(misfit => misfit.Reason)
            .Take(MostReasons).Select(misfit => $"Read as [{string.Join(", ", misfit.Order)}], {misfit.Reason}.");
        return $"does not fit. {string.Join(" ", reasons)}";
    }
}
