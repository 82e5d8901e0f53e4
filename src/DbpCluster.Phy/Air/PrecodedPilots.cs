using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Air;

/// <summary>
/// Sends pilots S through a precoder for each block of a batch, and finds W from the samples X by least squares.
/// </summary>
/// <remarks>The users' pilots are orthogonal, SSᴴ = cI. So W = XSᴴ/c, and the power that data would get is ‖X‖²/c.</remarks>
internal sealed class PrecodedPilots
{
    private const int LeastLikeData = 64;
    private const int LikeDataPerStream = 4;

    private readonly FusionSite _site;
    private readonly InProcessExchange _run;
    private readonly LaneArray _samples;
    private readonly Vector2[][] _pilots;
    private readonly float _energy;
    private readonly float[] _values;
    private readonly Vector2[] _weights;

    /// <param name="exchange">The precoder.</param>
    /// <param name="site">Fusion's, with the data's batch.</param>
    /// <param name="pilots">S. It goes through the precoder in batches.</param>
    /// <param name="vectors">Those of a block in each such batch.</param>
    private PrecodedPilots(PilotedPrecoding exchange, FusionSite site, Matrix<Complex> pilots, int vectors)
    {
        var (streams, layout) = (pilots.RowCount, new LaneLayout(site.Layout.Blocks * vectors, vectors));
        (_site, _run, _samples) = (site, exchange.CreatePilotRun(layout, site), new(layout, Field.Complex(site.Antennas)));
        _pilots = [.. pilots.ToColumnMajorArray().Select(one => new Vector2((float)one.Real, (float)one.Imaginary))
            .Chunk(streams * vectors)];
        _energy = (float)Math.Pow(pilots.Row(0).L2Norm(), 2);
        _values = new float[2 * site.Layout.Blocks * Math.Max(vectors, streams) * Math.Max(site.Antennas, streams)];
        _weights = new Vector2[site.Layout.Blocks * streams * site.Antennas];
        (Weights, Powers) =
            (new(site.Layout, Field.Complex(site.Antennas, streams).OncePerBlock()), new double[site.Layout.Blocks]);
    }

    /// <summary>Each block's Wᵀ, as [stream][antenna].</summary>
    public LaneArray Weights { get; }

    /// <summary>What each block sends on average.</summary>
    public double[] Powers { get; }

    /// <summary>K unit vectors, which are all that a linear precoder needs.</summary>
    public static PrecodedPilots UnitVectors(PilotedPrecoding exchange, FusionSite site) =>
        new(exchange, site, Matrix<Complex>.Build.DenseIdentity(exchange.Setup.Streams), exchange.Setup.Streams);

    /// <summary>Random symbols, made orthogonal, in batches of the data's shape. They give any precoder's linear part.</summary>
    public static PrecodedPilots LikeData(PilotedPrecoding exchange, FusionSite site)
    {
        var (streams, vectors, points) =
            (exchange.Setup.Streams, site.Layout.Coherence, exchange.Setup.Prior.Constellation!.Points);
        var length = (int)Math.Ceiling((double)Math.Max(LikeDataPerStream * streams, LeastLikeData) / vectors) * vectors;
        var random = CounterRandom.For(seed: 0, frame: 0, Purpose.Plugin);
        var symbols = Matrix<Complex>.Build.Dense(
            length, streams, (vector, stream) => points[random.LongWord(vector, stream) & (points.Length - 1)]);
        return new(exchange, site, symbols.GramSchmidt().Q.Transpose() * Math.Sqrt(length), vectors);
    }

    /// <param name="channels">The H that each cluster has precoded the data with.</param>
    public void Precode(IReadOnlyList<LaneArray> channels)
    {
        foreach (var (cluster, channel) in _run.Clusters.Zip(channels))
        {
            channel.Read(_values);
            cluster.Channel.Write(_values, channel.Field.Columns);
            cluster.Noise.All.Fill(_site.Noise.All[0]);
        }

        _run.MoveTo(_site.Place.FirstVector, _site.Place.Frame);
        Array.Clear(_weights);
        Array.Clear(Powers);
        Array.ForEach(_pilots, Send);
        Weights.Write(MemoryMarshal.Cast<Vector2, float>(_weights), Weights.Field.Columns);
    }

    /// <summary>Precodes one batch, in which every block has these pilots as [vector][stream], and adds its part of W.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Send(Vector2[] pilots)
    {
        var (symbols, antennas, streams) = (((IPrecoderAtFusion)_run.Fusion).Symbols!, _site.Antennas, Weights.Field.Repeats);
        var values = MemoryMarshal.Cast<float, Vector2>(_values.AsSpan());
        for (var block = 0; block < Powers.Length; block++)
        {
            pilots.CopyTo(values[(block * pilots.Length)..]);
        }

        symbols.Write(_values, symbols.Field.Columns);
        _run.RunPhases();
        foreach (var (cluster, side) in _run.ClusterSides.Index())
        {
            ((ITransmitter)side).Samples.CopyInto(_samples, _site.FirstAntennas[cluster]);
        }

        _samples.Read(_values);
        for (int vector = 0, vectors = pilots.Length / streams; vector < Powers.Length * vectors; vector++)
        {
            var x = values.Slice(vector * antennas, antennas);
            foreach (var sample in x)
            {
                Powers[vector / vectors] += sample.LengthSquared() / _energy;
            }

            for (var stream = 0; stream < streams; stream++)
            {
                var pilot = pilots[(vector % vectors * streams) + stream] / _energy;
                var row = _weights.AsSpan(((vector / vectors * streams) + stream) * antennas, pilot == default ? 0 : antennas);
                for (var n = 0; n < row.Length; n++)
                {
                    row[n] += (x[n] * pilot.X) + (new Vector2(x[n].Y, -x[n].X) * pilot.Y);
                }
            }
        }
    }
}
