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
internal sealed class SweepReader
{
    private readonly ScenarioDocument _document;
    private readonly Catalogue _catalogue;
    private readonly List<SweepAxis> _axes;
    private readonly HashSet<string> _choosers;
    private readonly HashSet<(SectionKey List, string Name)> _receiverNames = [];

    private SweepReader(ScenarioDocument document, List<SweepAxis> axes)
    {
        (_document, _catalogue, _axes) = (document, document.Catalogue, axes);
        _choosers =
        [
            .. _catalogue.SystemKeys.Concat(_catalogue.Receivers.ValueKeys)
                .Select(key => (key.Chooser ?? key.OnlyWith?.Key)?.Path).OfType<string>(),
        ];
    }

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
            root = root.With(new(snrs.Place, ScenarioKeys.SnrDb.Name, points));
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
        document = axes.Exists(axis => axis.Key == ScenarioKeys.SnrDb) ? document : SystemDefaults.WithSnrs(document);
        return hasUplink && !top.Has(list)
            ? document.With(list, SystemDefaults.ListOf(list, top.Map, document.Catalogue))
            : document;
    }

    /// <summary>Swept single SNRs become the points of one curve, since a curve of one point crosses no target.</summary>
    private static bool IsOfSingleSnrs(SweepAxis axis) =>
        axis.Key == ScenarioKeys.SnrDb && axis.Values.All(value => Quantities.Number(value.Text) is not null);

    /// <summary>Whether its value decides which other keys touch a curve, or how many points that has.</summary>
    private bool Decides(SweepAxis axis) =>
        axis.Key is SectionKey || IsOutermost(axis) || _choosers.Contains(axis.Key.Path) || axis.Key == ScenarioKeys.SnrDb;

    /// <summary>Whether its value decides which receivers or precoders there are.</summary>
    private static bool IsOutermost(SweepAxis axis) =>
        axis.Key is SectionKey { IsList: true } || axis.Key == ScenarioKeys.Direction;

    private Sweep Read()
    {
        var families = CountedFamilies();
        RefuseIdleAxis(families);
        var sweptPlaces = _axes.Select(axis => axis.Values[0].Yaml.Place.ToString()).ToHashSet();
        var (curves, skipped) = (new List<Curve>(), new List<SkippedCurve>());
        foreach (var draft in families.SelectMany(family => Expand(family.Draft, family.Axes)))
        {
            try
            {
                var root = draft.System.With(new(draft.Receiver.Place, draft.List.Name, draft.Receiver));
                curves.Add(new Curve(draft.Coordinates, ScenarioReader.Read(_document with { Root = root })));
            }
            catch (BadInputException error) when (error.Place is { } place && sweptPlaces.Contains(place))
            {
                // A fault that no swept value has a part in would be one without the sweep too, and is not caught.
                skipped.Add(new SkippedCurve(new CurveId(draft.Name, draft.Coordinates), error.Message[(place.Length + 2)..]));
            }
        }

        return new Sweep(curves, skipped, _axes, () => SweepWriter.Write(_document, _axes, curves));
    }

    /// <summary>The points are counted before any curve is read, so that far too many are refused at once.</summary>
    private List<(Draft Draft, List<SweepAxis> Axes)> CountedFamilies()
    {
        List<(Draft, List<SweepAxis>)> families = [];
        double points = 0;
        var deciding = _axes.Where(axis => Decides(axis) && !IsOutermost(axis))
            .OrderBy(axis => axis.Key is ValueKey);
        foreach (var draft in Receivers().SelectMany(draft => Expand(draft, [.. deciding])))
        {
            var others = _axes.FindAll(axis => !Decides(axis) && Touches(axis, draft));
            var snrs = new Section(_catalogue.Top, draft.System).Get(ScenarioKeys.SnrDb, new Scenario().SnrDb).Count;
            points += others.Aggregate(snrs == 0 ? AutoSnr.MostPoints : (double)snrs, (count, axis) => count * axis.Values.Count);
            if (points > ScenarioKeys.MostPoints)
            {
                throw _axes.MaxBy(axis => axis.Values.Count)!.Place.Refusal(
                    $"the sweep has at least {points:N0} points, but the limit is {ScenarioKeys.MostPoints:N0}. Its keys have "
                    + $"{string.Join(" x ", _axes.Select(axis => axis.Values.Count))} values, and each receiver is run at "
                    + $"{(snrs == 0 ? $"up to {AutoSnr.MostPoints}" : snrs)} SNRs. Give fewer, or make several runs.");
            }

            families.Add((draft, others));
        }

        return families;
    }

    /// <summary>Each receiver alone, under the name that it has before any key is swept.</summary>
    private IEnumerable<Draft> Receivers()
    {
        var root = (YamlMap)_document.Root;
        var directions = _axes.FindAll(axis => axis.Key == ScenarioKeys.Direction);
        var systems = Expand(new Draft("", root, root, Coordinates.None, _catalogue.Receivers), directions)
            .Select(draft => InItsDirection(draft, isSwept: directions.Count > 0))
            .SelectMany(draft => Expand(draft, _axes.FindAll(axis => axis.Key == draft.List)));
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
    private IEnumerable<Draft> Expand(Draft start, List<SweepAxis> axes) => axes.Aggregate(
        (IEnumerable<Draft>)[start],
        (drafts, axis) => drafts.SelectMany(draft =>
            Decides(axis) && !Touches(axis, draft) ? [draft] : axis.Values.Select(value => With(draft, axis, value))));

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
        var ownAxes = _axes.Where(other => other != axis && other.IsOf(draft.List, draft.Name) && KeyOf(other, draft) == key);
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

    private void RefuseIdleAxis(List<(Draft Draft, List<SweepAxis> Axes)> families)
    {
        var idle = _axes.Find(
            axis => !families.Exists(one => one.Axes.Contains(axis) || one.Draft.Coordinates.Find(axis.Name) is not null));
        if (idle is not null)
        {
            var key = idle.KeyName;
            throw idle.Place.Refusal($"sweep.{Wording.Excerpt(idle.Name, 200)} would change nothing: " + idle.Receiver switch
            {
                _ when (idle.List ?? idle.Key) is SectionKey { IsList: true } list
                    && _receiverNames.All(one => one.List != list) =>
                    $"{list.Name} are for the other direction. "
                    + $"Sweep those of {_receiverNames.First().List.Name}, or change direction.",
                _ when idle.Key is ValueKey { OnlyWith: var (other, needed) } =>
                    $"it counts only with {other.Name}: {other.Write(needed)}, and reaches no receiver that has that.",
                null when idle.Key is ValueKey { Chooser: { } chooser } =>
                    $"it belongs to the {chooser.Name} "
                    + $"{_catalogue.Channels.Entries.Concat<Entry>(_catalogue.Codes.Entries).First(entry => entry.Has(key))}. "
                    + $"Set {chooser.Path} to that.",
                null => $"every receiver has its own {key}.",
                var name when !_receiverNames.Any(one => idle.IsOf(one.List, one.Name)) =>
                    $"there is no {idle.List!.Item} '{Wording.Excerpt(name)}'." + ScenarioOverrides.NameAdvice(
                        idle.List, name, [.. _receiverNames.Where(one => one.List == idle.List).Select(one => one.Name)]),
                _ when _catalogue.Detectors.Entries.Where(kind => kind.Has(key)).ToList() is [_, ..] owners =>
                    $"{key} is an option of {string.Join(", ", owners)}, and it names no receiver with such a detector.",
                _ when PluginOptions.Within(key) is { } option => _catalogue.Detectors.Entries.OfType<PluginKind>()
                    .Select(kind => kind.Unknown(option)).DefaultIfEmpty("only a plug-in's detector has such options.").Aggregate(
                        (all, one) => $"{all} {one}"),
                _ => $"every receiver has its own sweep of {key}.",
            });
        }
    }

    /// <summary>One receiver's scenario as typed, with some of the swept values in it.</summary>
    private sealed record Draft(string Name, YamlMap System, YamlMap Receiver, Coordinates Coordinates, SectionKey List);
}
