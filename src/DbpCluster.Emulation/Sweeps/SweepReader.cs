using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>
/// Turns a scenario with a sweep into its curves. Each is read as if its values had been given with <c>--set</c>.
/// </summary>
internal sealed class SweepReader(ScenarioDocument document, List<SweepAxis> axes)
{
    private readonly Catalogue _catalogue = document.Catalogue;
    private readonly HashSet<(SectionKey List, string Name)> _receiverNames = [];

    /// <exception cref="BadInputException">A key or a value is bad, there are too many points, or none can run.</exception>
    public static Sweep Read(ScenarioDocument document)
    {
        var top = document.Open();
        var axes = SweepAxis.AreIn(top) ? SweepAxis.AllIn(top, document) : [];
        var root = (axes.Count == 0 ? top : WithDefaults(document, axes).Open()).Map
            .Without(key => key == ScenarioKeys.Sweep.Name);
        if (axes.Find(IsOfSingleSnrs) is { } snrs)
        {
            axes.Remove(snrs);
            var points = YamlTree.Parse(YamlSyntax.List(snrs.Values.Select(value => value.Text)), snrs.Place);
            root = root.With(new(snrs.Place, snrs.Key.Name, points));
        }

        document = document with { Root = root };
        return axes.Count == 0 ? Sweep.Of(ScenarioReader.Read(document)) : new SweepReader(document, axes).Read();
    }

    /// <summary>With the SNRs and the receivers that the sweep as a whole calls for, where it gives none.</summary>
    private static ScenarioDocument WithDefaults(ScenarioDocument document, List<SweepAxis> axes)
    {
        var (top, list) = (document.Open(), document.Catalogue.Receivers);
        var hasUplink = top.Find(ScenarioKeys.Direction) is not Direction.Downlink
            || axes.Exists(axis => axis.Key == ScenarioKeys.Direction);
        document = axes.Exists(IsOfPoints) ? document : SystemDefaults.WithSnrs(document);
        return hasUplink && !top.Has(list)
            ? document.With(list, SystemDefaults.ListOf(list, top.Map, document.Catalogue))
            : document;
    }

    /// <summary>Swept single SNRs become the points of one curve, since a curve of one point crosses no target.</summary>
    private static bool IsOfSingleSnrs(SweepAxis axis) =>
        IsOfPoints(axis) && axis.Values.All(value => Quantities.Number(value.Text) is not null);

    private static bool IsOfPoints(SweepAxis axis) => CurveAxis.All.Any(along => along.Key == axis.Key);

    /// <summary>Whether its value decides which other keys touch a curve, or how many points that has.</summary>
    private bool Decides(SweepAxis axis) =>
        axis.Key is SectionKey || IsOfPoints(axis) || _catalogue.SystemKeys.Concat(_catalogue.Receivers.ValueKeys)
            .Any(key => (key.Chooser ?? key.OnlyWith?.Key)?.Path == axis.Key.Path);

    /// <summary>Whether its value decides which receivers or precoders there are.</summary>
    private static bool IsOutermost(SweepAxis axis) =>
        axis.Key is SectionKey { IsList: true } || axis.Key == ScenarioKeys.Direction;

    private Sweep Read()
    {
        var drafts = CountedDrafts();
        RefuseIdleAxis(drafts);
        var sweptPlaces = axes.Select(axis => axis.Values[0].Yaml.Place.ToString()).ToHashSet();
        var (curves, skipped) = (new List<Curve>(), new List<SkippedCurve>());
        foreach (var draft in drafts)
        {
            try
            {
                var root = draft.System.With(new(draft.Receiver.Place, draft.List.Name, draft.Receiver));
                curves.Add(new Curve(draft.Coordinates, ScenarioReader.Read(document with { Root = root })));
            }
            catch (BadInputException error) when (error.Place is { } place && sweptPlaces.Contains(place))
            {
                // A fault that no swept value has a part in would be one without the sweep too, and is not caught.
                skipped.Add(new SkippedCurve(new CurveId(draft.Name, draft.Coordinates), error.Message[(place.Length + 2)..]));
            }
        }

        return new Sweep(curves, skipped, axes, () => SweepWriter.Write(document, axes, curves));
    }

    /// <summary>The points are counted before any curve is read, so that far too many are refused at once.</summary>
    private List<Draft> CountedDrafts()
    {
        var (drafts, points) = (new List<Draft>(), 0);
        var inner = axes.Where(axis => !IsOutermost(axis)).OrderBy(axis => (!Decides(axis), axis.Key is ValueKey)).ToList();
        foreach (var draft in Receivers().SelectMany(draft => Expand(draft, inner)))
        {
            var system = new Section(_catalogue.Top, draft.System);
            var snrs = system.Get(ScenarioKeys.PowerDbm, system.Get(ScenarioKeys.SnrDb, new Scenario().SnrDb)).Count;
            points += snrs == 0 ? AutoSnr.MostPoints : snrs;
            if (points > ScenarioKeys.MostPoints)
            {
                throw axes.MaxBy(axis => axis.Values.Count)!.Place.Refusal(
                    $"the sweep exceeds the limit of {ScenarioKeys.MostPoints:N0} points. Its keys have "
                    + $"{string.Join(" x ", axes.Select(axis => axis.Values.Count))} values, and each receiver is run at "
                    + $"{(snrs == 0 ? $"up to {AutoSnr.MostPoints}" : snrs)} points. Give fewer, or make several runs.");
            }

            drafts.Add(draft);
        }

        return drafts;
    }

    /// <summary>Each receiver alone, under the name that it has before any key is swept.</summary>
    private IEnumerable<Draft> Receivers()
    {
        var root = (YamlMap)document.Root;
        var directions = axes.FindAll(axis => axis.Key == ScenarioKeys.Direction);
        var systems = Expand(new Draft("", root, root, Coordinates.None, _catalogue.Receivers), directions)
            .Select(draft => InItsDirection(draft, isSwept: directions.Count > 0))
            .SelectMany(draft => Expand(draft, axes.FindAll(axis => axis.Key == draft.List)));
        foreach (var system in systems)
        {
            var top = new Section(_catalogue.Top, system.System);
            foreach (var (name, keys) in ReceiverReader.Named(top, system.List, _catalogue))
            {
                _receiverNames.Add((system.List, name));
                var place = keys.PlaceOf(ReceiverKeys.Name) ?? keys.Map.Place;
                yield return system with
                {
                    Name = name,
                    Receiver = keys.Map.With(new(place, ReceiverKeys.Name.Name, new YamlScalar(place, name, IsPlain: false))),
                };
            }
        }
    }

    /// <summary>With the list of its direction. Where that is swept, the scenario may hold the other one's too.</summary>
    private Draft InItsDirection(Draft draft, bool isSwept)
    {
        var list = _catalogue.ListOf(new Section(_catalogue.Top, draft.System).Get(ScenarioKeys.Direction, Direction.Uplink));
        var other = _catalogue.Lists.Single(one => one != list);
        return draft with { List = list, System = draft.System.Without(key => isSwept && key == other.Name) };
    }

    /// <summary>The product of the axes that touch it. The last one changes fastest.</summary>
    private IEnumerable<Draft> Expand(Draft start, List<SweepAxis> some) => some.Aggregate(
        (IEnumerable<Draft>)[start],
        (drafts, axis) => drafts.SelectMany(draft =>
            Touches(axis, draft) ? axis.Values.Select(value => With(draft, axis, value)) : [draft]));

    private Draft With(Draft draft, SweepAxis axis, SweptValue value)
    {
        draft = draft with { Coordinates = draft.Coordinates.With(axis.Name, value.Text) };
        return axis.Receiver is null
            ? draft with { System = _catalogue.Top.With(draft.System, axis.Path, value.Yaml, value.Yaml.Place) }
            : draft with
            {
                Receiver = draft.List.With(draft.Receiver, KeyOf(axis, draft).Split('.'), value.Yaml, value.Yaml.Place),
            };
    }

    private Section KeysOf(Draft draft) => ReceiverReader.Open(draft.Receiver, draft.List, _catalogue);

    private string KeyOf(SweepAxis axis, Draft draft) => axis.Receiver is null
        ? axis.KeyName
        : ReceiverReader.OwnKey(KeysOf(draft), axis.KeyName, _catalogue);

    private bool Touches(SweepAxis axis, Draft draft)
    {
        if (IsOutermost(axis) || (axis.List is { } list && list != draft.List))
        {
            return IsOutermost(axis);
        }

        var key = KeyOf(axis, draft);
        var ownAxes = axes.Where(other => other != axis && other.IsOf(draft.List, draft.Name) && KeyOf(other, draft) == key);
        if (axis.Key is ValueKey { OnlyWith: var (other, needed) } && !needed.Equals(
            KeysOf(draft).Find(other) ?? new Section(_catalogue.Top, draft.System).Find(other)))
        {
            return false;
        }

        if (axis.Receiver is not null)
        {
            // An axis that names the receiver wins over the star, and then one that names a plug-in's option in full.
            (bool, bool) Rank(SweepAxis one) => (one.Receiver != ScenarioOverrides.EveryReceiver, one.KeyName == key);
            return axis.IsOf(draft.List, draft.Name) && !ownAxes.Any(other => Rank(other).CompareTo(Rank(axis)) > 0)
                && ReceiverReader.CanHave(KeysOf(draft), key, _catalogue);
        }

        if (axis.Key is ValueKey { Chooser: { } chooser })
        {
            var chosen = new Section(_catalogue.Top, draft.System).Around(chooser).Find(chooser);
            return ((Entry)(chosen ?? chooser.Default(new Scenario()))!).Has(key);
        }

        // A receiver's own clusters, given or swept, stand in the place of the scenario's.
        return axis.Path.Count > 1 || axis.Key == ScenarioKeys.Name || axis.Key is SectionKey
            || (draft.Receiver.Find(key) is null or { Value.IsNull: true } && !ownAxes.Any());
    }

    private void RefuseIdleAxis(List<Draft> drafts)
    {
        if (axes.Find(axis => drafts.TrueForAll(draft => draft.Coordinates.Find(axis.Name) is null)) is { } idle)
        {
            throw idle.Place.Refusal($"sweep.{Wording.Excerpt(idle.Name, 200)} would change nothing: {WhyIdle(idle)}");
        }
    }

    private string WhyIdle(SweepAxis axis)
    {
        var (key, list) = (axis.KeyName, axis.List ?? axis.Key as SectionKey);
        var names = _receiverNames.Where(one => one.List == list).Select(one => one.Name).ToList();
        Entry[] entries =
            list is null ? [.. Catalogue.Channels.Entries, .. Catalogue.Codes.Entries] : [.. _catalogue.KindsOf(list).Entries];
        return axis.Key switch
        {
            _ when list is not null && names is [] => $"{list.Name} are for the other direction.",
            _ when list is not null && !names.Exists(name => axis.IsOf(list, name)) =>
                $"there is no {list.Item} '{Wording.Excerpt(axis.Receiver!)}'."
                + ScenarioOverrides.NameAdvice(list, axis.Receiver!, names),
            ValueKey { OnlyWith: var (other, needed) } => $"it counts only with {other.Name}: {other.Write(needed)}.",
            ValueKey { Chooser: { } chooser } =>
                $"it belongs to the {chooser.Name} {string.Join(" or ", entries.Where(one => one.Has(key)))}. "
                + $"Set {chooser.Path} to that.",
            _ when PluginOptions.Within(key) is { } option => string.Join(
                ' ', entries.OfType<PluginKind>().Select(kind => kind.Unknown(option))
                    .DefaultIfEmpty("only a plug-in has such options.")),
            _ => $"every {list?.Item ?? "receiver"} has its own {key}.",
        };
    }

    /// <summary>One receiver's scenario as typed, with some of the swept values in it.</summary>
    private sealed record Draft(string Name, YamlMap System, YamlMap Receiver, Coordinates Coordinates, SectionKey List);
}
