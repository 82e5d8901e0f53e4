using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using MathNet.Numerics;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>
/// The tapped delay lines of TR 38.901 7.7.2: Rayleigh taps with Jakes's spectrum, independent between streams.
/// </summary>
/// <remarks>
/// A tap is a sum of a few Doppler lines with Gaussian amplitudes, at the nodes of Chebyshev's quadrature of J₀. So it is
/// exactly Gaussian, and has Jakes's correlation over a slot.
/// </remarks>
internal sealed class TdlChannel(ChannelSetup setup) : DelayLineChannel(setup, Table)
{
    // The standard puts the line of sight at this share of the largest Doppler shift.
    private const double DirectDoppler = 0.7;

    private static readonly List<StandardTable.Row> Table = StandardTable.Read("tdl");

    private readonly double _rho = setup.Options.Get(CorrelatedChannel.Rho);

    public static ChannelKind Kind { get; } = new(
        "tdl", setup => new TdlChannel(setup), ProfileOption.Is(Profile.C), DelaySpread.Is(300e-9), SpeedKmh.Is(new(0)),
        CorrelatedChannel.Rho.Is(0))
    {
        IsSelective = _ => true,
        Independence = CorrelatedChannel.Kind.Independence,
    };

    // The quadrature's error is J of twice this order, which is under 1e-5 across a slot.
    private int Lines => Moves ? (int)(4 * LargestDoppler * NrCarrier.SlotSymbols) + 4 : 1;

    public override SlotChannel CreateSlot(AntennaLanes antennas, int streams, bool isSounding = false) =>
        new Slot(this, antennas, streams, isSounding ? Age : 0);

    protected override TdlChannel With(ChannelSetup setup) => new(setup);

    protected override Complex TapCorrelation(int tap, double wavelengths) =>
        IsLineOfSight(tap) ? Turn(DirectDoppler * wavelengths) : Jakes(wavelengths);

    protected override double SquaredCorrelation(double wavelengths) =>
        Powers.Select((power, tap) => power * TapCorrelation(tap, wavelengths)).Aggregate(Complex.Add).MagnitudeSquared();

    private static double Jakes(double wavelengths) => SpecialFunctions.BesselJ(0, 2 * Math.PI * wavelengths);

    /// <summary>The slot as it was so many symbols earlier. Here each lane is one tap of one stream.</summary>
    private sealed class Slot(TdlChannel model, AntennaLanes antennas, int streams, double age)
        : DelayLineSlot(model, antennas, streams)
    {
        private readonly FlatChannel _fading = model._rho > 0 ? new CorrelatedChannel(model._rho) : new RayleighChannel();

        // As [antenna][line], then [line], then [antenna].
        private readonly LaneBuffer<ComplexLanes> _amplitudes = new(antennas.Count * model.Lines);
        private readonly LaneBuffer<ComplexLanes> _innovations = new(age > 0 ? antennas.Count * model.Lines : 0);
        private readonly LaneBuffer<ComplexLanes> _rotations = new(model.Lines);
        private readonly LaneBuffer<ComplexLanes> _sums = new(antennas.Count);

        // Each stream's lines as [instant][line]. Streams of one speed share them.
        private readonly Vector2[][] _linesOf = LinesOf(model, streams);

        [MethodImpl(Lanes.Kernel)]
        public override void Draw(long seed, long frame)
        {
            for (var first = 0; first < Streams * Taps; first += Lanes.Count)
            {
                var taps = Vector<uint>.Indices + new Vector<uint>((uint)first);
                var draw = new ChannelDraw(seed, frame, taps, Antennas.First, model.Lines);
                _fading.Draw(draw, _amplitudes.Span);
                if (age > 0)
                {
                    GoBack(draw with { Seed = CounterRandom.SeedFrom(seed, Purpose.Sounding) }, first);
                }

                for (var instant = 0; instant < Instants; instant++)
                {
                    LaneMatrix.Times(_amplitudes.Span, RotationsAt(instant, first), _sums.Span);
                    Keep(instant, first);
                }
            }

            for (var stream = 0; stream < Streams && model.IsLineOfSight(0); stream++)
            {
                DrawLineOfSight(CounterRandom.For(seed, frame, Purpose.Angle), stream);
            }
        }

        private static Vector2[][] LinesOf(TdlChannel model, int streams)
        {
            var dopplers = Enumerable.Range(0, streams).Select(model.DopplerOf).ToList();
            var lines = dopplers.Distinct().ToDictionary(doppler => doppler, doppler => (
                from instant in Enumerable.Range(0, NrCarrier.SlotSymbols)
                from line in Enumerable.Range(0, model.Lines)
                let shift = doppler * double.CosPi((line + 0.5) / model.Lines)
                select Single(Turn(shift * instant) / Math.Sqrt(model.Lines))).ToArray());
            return [.. dopplers.Select(doppler => lines[doppler])];
        }

        // Lanes beyond the last tap repeat its stream.
        private int StreamOf(int tap) => Math.Min(tap / Taps, Streams - 1);

        /// <summary>Keeps Jakes's correlation of each amplitude over the age, and draws the rest anew.</summary>
        /// <remarks>The few lines hold only across a slot. More of them would make the slot itself depend on the age.</remarks>
        private void GoBack(in ChannelDraw draw, int firstTap)
        {
            var kept = new RealLanes(
                [.. Enumerable.Range(firstTap, Lanes.Count).Select(tap => (float)Jakes(model.DopplerOf(StreamOf(tap)) * age))]);
            _fading.Draw(draw, _innovations.Span);
            LaneMatrix.Scale(_amplitudes.Span, kept);
            LaneMatrix.AddScaled(_innovations.Span, Vector.SquareRoot(RealLanes.One - (kept * kept)), _amplitudes.Span);
        }

        [MethodImpl(Lanes.Kernel)]
        private Span<ComplexLanes> RotationsAt(int instant, int firstTap)
        {
            var rotations = _rotations.Span;
            for (var lane = 0; lane < Lanes.Count; lane++)
            {
                var lines = _linesOf[StreamOf(firstTap + lane)].AsSpan(instant * rotations.Length);
                for (var line = 0; line < rotations.Length; line++)
                {
                    rotations[line][lane] = lines[line];
                }
            }

            return rotations;
        }

        [MethodImpl(Lanes.Kernel)]
        private void Keep(int instant, int firstTap)
        {
            var sums = _sums.Span;
            for (var lane = 0; lane < Math.Min(Lanes.Count, (Streams * Taps) - firstTap); lane++)
            {
                var (stream, tap) = Math.DivRem(firstTap + lane, Taps);
                var amplitude = (float)Math.Sqrt(model.Powers[tap]);
                for (var antenna = 0; antenna < sums.Length; antenna++)
                {
                    Gain(instant, antenna / Lanes.Count, stream, tap)[antenna % Lanes.Count] = sums[antenna][lane] * amplitude;
                }
            }
        }

        // An antenna keeps its neighbour's phase with the probability rho, which gives this tap the others' correlation.
        private void DrawLineOfSight(CounterRandom random, int stream)
        {
            var (phase, uniforms) = (0.0, new float[2 * (Antennas.First + Antennas.Count)]);
            var shift = DirectDoppler * model.DopplerOf(stream);
            random.Uniforms(stream, uniforms);
            for (var antenna = 0; antenna < Antennas.First + Antennas.Count; antenna++)
            {
                phase = antenna > 0 && uniforms[2 * antenna] < model._rho ? phase : uniforms[(2 * antenna) + 1];
                var (register, lane) = Math.DivRem(antenna - Antennas.First, Lanes.Count);
                for (var instant = 0; instant < Instants && antenna >= Antennas.First; instant++)
                {
                    Gain(instant, register, stream, tap: 0)[lane] =
                        Single(Math.Sqrt(model.Powers[0]) * Turn(phase + (shift * (instant - age))));
                }
            }
        }
    }
}
