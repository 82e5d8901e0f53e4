using System.Numerics;
using DbpCluster.Phy.Plugins;
using MathNet.Numerics.LinearAlgebra;

namespace Examples;

/// <summary>L-MMSE at fusion, from the sum of the clusters' Gram matrices and matched filters.</summary>
public sealed class GramMmse : IDetectorPlugin
{
    /// <inheritdoc/>
    public string Name => "cs-mmse";

    /// <inheritdoc/>
    public Combine Combine => Combine.Sum;

    /// <summary>The option <c>loading</c>: what N0 is multiplied by.</summary>
    public double Loading { get; set; } = 1;

    /// <inheritdoc/>
    public Message Cluster(ClusterInput local, Message? down)
    {
        List<Complex> gram = [], matched = [];
        for (var block = 0; block < local.Blocks; block++)
        {
            var h = MatrixOf(local.H, block, local.Antennas, local.Users);
            var y = MatrixOf(local.Y, block, local.Antennas, local.Vectors);
            gram.AddRange(h.ConjugateTransposeThisAndMultiply(h).ToRowMajorArray());
            matched.AddRange(h.ConjugateTransposeThisAndMultiply(y).ToRowMajorArray());
        }

        return new Message()
            .Add("gram", [.. gram], local.Blocks, local.Users, local.Users)
            .Add("matched", [.. matched], local.Blocks, local.Users, local.Vectors);
    }

    /// <inheritdoc/>
    public Reply Fusion(FusionInput site, IReadOnlyList<Message> up)
    {
        var (ridge, users) = (Loading * site.NoiseVariance, site.Users);
        var (means, variances) = (new List<Complex>(), new List<double>());
        for (var block = 0; block < site.Blocks; block++)
        {
            var gram = MatrixOf(up[0].Complexes("gram"), block, users, users);
            var inverse = (gram + Matrix<Complex>.Build.DenseDiagonal(users, ridge)).Inverse();
            var estimates = inverse * MatrixOf(up[0].Complexes("matched"), block, users, site.Vectors);
            for (var user = 0; user < users; user++)
            {
                var error = ridge * inverse[user, user].Real;
                means.AddRange(estimates.Row(user) / (1 - error));
                variances.Add(error / (1 - error));
            }
        }

        return Reply.Beliefs([.. means], [.. variances]);
    }

    private static Matrix<Complex> MatrixOf(ReadOnlySpan<Complex> values, int block, int rows, int columns) =>
        Matrix<Complex>.Build.DenseOfRowMajor(rows, columns, values.Slice(block * rows * columns, rows * columns).ToArray());
}
