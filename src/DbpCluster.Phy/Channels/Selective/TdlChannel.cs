using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using MathNet.Numerics;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>The tapped delay lines of TR 38.901 7.7.2: Rayleigh taps with Jakes's spectrum, independent between users.</summary>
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
        "tdl", setup => new TdlChannel(setup), ProfileOption.Is(Profile.C), DelaySpread.Is(300e-9), SpeedKmh.Is(0),
        CorrelatedChannel.Rho.Is(0))
    {
        IsSelective = _ => true,
        Independence = CorrelatedChannel.Kind.Independence,
    };

    // The quadrature's error is J of twice this order, which is under 1e-5 across a slot.
    private int Lines => Moves ? (int)(4 * Doppler * NrCarrier.SlotSymbols) + 4 : 1;

    public override SlotChannel CreateSlot(AntennaLanes antennas, int users) => new Slot(this, antennas, users);

    protected override Complex TapCorrelation(int tap, int symbols) => IsLineOfSight(tap)
        ? Turn(DirectDoppler * Doppler * symbols)
        : SpecialFunctions.BesselJ(0, 2 * Math.PI * Doppler * symbols);

    private sealed class Slot : DelayLineSlot
    {
        private readonly TdlChannel _model;
        private readonly FlatChannel _fading;

        // As [instant][line], then [antenna][line], then [antenna]. Here each lane is one tap of one user.
        private readonly ComplexLanes[] _rotations;
        private readonly LaneBuffer<ComplexLanes> _amplitudes;
        private readonly LaneBuffer<ComplexLanes> _sums;

        public Slot(TdlChannel model, AntennaLanes antennas, int users)
            : base(model, antennas, users)
        {
            (_model, _fading) = (model, model._rho > 0 ? new CorrelatedChannel(model._rho) : new RayleighChannel());
            (_amplitudes, _sums) = (new(antennas.Count * model.Lines), new(antennas.Count));
            _rotations =
            [
                .. from instant in Enumerable.Range(0, Instants)
                   from line in Enumerable.Range(0, model.Lines)
                   let shift = model.Doppler * double.CosPi((line + 0.5) / model.Lines)
                   select new ComplexLanes(Single(Turn(shift * instant) / Math.Sqrt(model.Lines))),
            ];
        }

        [MethodImpl(Lanes.Kernel)]
        public override void Draw(long seed, long frame)
        {
            var lines = _model.Lines;
            for (var first = 0; first < Users * Taps; first += Lanes.Count)
            {
                var taps = Vector<uint>.Indices + new Vector<uint>((uint)first);
                _fading.Draw(new ChannelDraw(seed, frame, taps, Antennas.First, lines), _amplitudes.Span);
                for (var instant = 0; instant < Instants; instant++)
                {
                    LaneMatrix.Times(_amplitudes.Span, _rotations.AsSpan(instant * lines, lines), _sums.Span);
                    Keep(instant, first);
                }
            }

            for (var user = 0; user < Users && _model.IsLineOfSight(0); user++)
            {
                DrawLineOfSight(CounterRandom.For(seed, frame, Purpose.Angle), user);
            }
        }

        [MethodImpl(Lanes.Kernel)]
        private void Keep(int instant, int firstTap)
        {
            var sums = _sums.Span;
            for (var lane = 0; lane < Math.Min(Lanes.Count, (Users * Taps) - firstTap); lane++)
            {
                var (user, tap) = Math.DivRem(firstTap + lane, Taps);
                var amplitude = (float)Math.Sqrt(_model.Powers[tap]);
                for (var antenna = 0; antenna < sums.Length; antenna++)
                {
                    Gain(instant, antenna / Lanes.Count, user, tap)[antenna % Lanes.Count] = sums[antenna][lane] * amplitude;
                }
            }
        }

        // An antenna keeps its neighbour's phase with the probability rho, which gives this tap the others' correlation.
        private void DrawLineOfSight(CounterRandom random, int user)
        {
            var (phase, uniforms) = (0.0, new float[2 * (Antennas.First + Antennas.Count)]);
            random.Uniforms(user, uniforms);
            for (var antenna = 0; antenna < Antennas.First + Antennas.Count; antenna++)
            {
                phase = antenna > 0 && uniforms[2 * antenna] < _model._rho ? phase : uniforms[(2 * antenna) + 1];
                var (register, lane) = Math.DivRem(antenna - Antennas.First, Lanes.Count);
                for (var instant = 0; instant < Instants && antenna >= Antennas.First; instant++)
                {
                    Gain(instant, register, user, tap: 0)[lane] =
                        Single(Math.Sqrt(_model.Powers[0]) * Turn(phase + (DirectDoppler * _model.Doppler * instant)));
                }
            }
        }
    }
}
