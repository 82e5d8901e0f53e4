using System.Text.Json.Nodes;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>Evenly spaced numbers, written as <c>{from: -2, to: 1, step: 0.5}</c>.</summary>
/// <param name="end">What either end may be.</param>
/// <param name="step">What the step may be.</param>
/// <param name="most">The most numbers.</param>
internal sealed class RangeRule(Rule<double> end, Rule<double> step, int most)
{
    private readonly Key<double> _from = new("from", end, "The first point.");
    private readonly Key<double> _to = new("to", end, "No point lies beyond this one.");
    private readonly Key<double> _step = new("step", step, "From one point to the next. Default: 1.");

    /// <summary>For the values of any swept key.</summary>
    public static RangeRule OfSweep { get; } = new(Rules.Number(-1e15, 1e15), Rules.Number(-1e15, 1e15), ScenarioKeys.MostPoints);

    public bool Has(string key) => key == _from.Name || key == _to.Name || key == _step.Name;

    public JsonObject Schema() => ScenarioSchema.Object([_from, _to, _step], _from, _to);

    // In decimal arithmetic, where three steps of 0.1 are 0.3.
    public List<double> Read(YamlValue value, string name)
    {
        var range = new Section(new SectionKey(name, "", [_from, _to, _step]), value);
        Place?[] places = [range.PlaceOf(_step), range.PlaceOf(_to), range.PlaceOf(_from)];
        if (!range.Has(_from) || !range.Has(_to))
        {
            throw range.Conflict($"{name} as a range needs both from and to, as in {{from: -2, to: 1, step: 0.5}}.", places);
        }

        var (from, to, by) = ((decimal)range.Get(_from, 0), (decimal)range.Get(_to, 0), (decimal)range.Get(_step, 1));
        if (by == 0 || (to - from) * Math.Sign(by) < 0)
        {
            var sign = to < from ? "below" : "above";
            throw range.Conflict($"{name} never gets from {from} to {to} in steps of {by}. The step must be {sign} 0.", places);
        }

        return Math.Abs(to - from) >= Math.Abs(by) * most
            ? throw range.Conflict($"{name} from {from} to {to} in steps of {by} exceeds the limit of {most} points.", places)
            : [.. Enumerable.Range(0, (int)((to - from) / by) + 1).Select(index => Quantities.Nearest(from + (index * by)))];
    }
}
