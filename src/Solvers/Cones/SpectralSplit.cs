using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// The projection of a symmetric matrix P Λ P' onto the semidefinite cone, and its derivative H -> P (Ω ∘ P'HP) P'. Ω
/// is 1 among the positive eigenvalues and 0 among the others, so only the smaller side takes part, at a cost of
/// n² times its size. The larger side's derivative is H less the smaller's.
/// </summary>
internal sealed class SpectralSplit(int order)
{
    private readonly SymmetricEigen _eigen = new(order);
    private readonly AlignedArray _side = NewHalf(order), _weights = NewHalf(order), _work = NewHalf(order),
        _mixed = NewHalf(order);

    /// <summary>Ascending.</summary>
    public Span<double> Values => _eigen.Values;

    public MatrixView Vectors => _eigen.Vectors;

    /// <summary>The number of positive eigenvalues, once <see cref="Split"/> has counted them.</summary>
    public int Rank { get; private set; }

    /// <summary>Whether the smaller side is the one that the projection drops.</summary>
    public bool IsNegativeSide => 2 * Rank > order;

    /// <summary>Q', for the eigenvectors Q of the smaller side.</summary>
    public MatrixView Side => _side.AsMatrix(Size, order);

    /// <summary>Where a caller puts Q'H, and <see cref="Mix"/> leaves its result.</summary>
    public MatrixView Mixed => _mixed.AsMatrix(Size, order);

    private int Size => Math.Min(Rank, order - Rank);

    private int First => IsNegativeSide ? 0 : order - Rank;

    public static long Bytes(long order) =>
        SymmetricEigen.Bytes(order) + (4 * sizeof(double) * order * ((order / 2) + 1));

    public bool TryDecompose(MatrixView lower) => _eigen.TryDecompose(lower);

    /// <summary>Finds the sides, after any change to the values.</summary>
    public void Split()
    {
        for (Rank = 0; Rank < order && Values[order - 1 - Rank] > 0;)
        {
            Rank++;
        }

        Vectors.ColumnRange(First, Size).TransposeTo(Side);
    }

    /// <summary>Replaces the lower triangle of the decomposed matrix by its projection.</summary>
    public void Project(MatrixView lower)
    {
        MatrixView roots = _work.AsMatrix(order, Size);
        for (int k = 0; k < Size; k++)
        {
            Interop.Vectors.Scale(Math.Sqrt(Math.Abs(Values[First + k])), Vectors.Column(First + k), roots.Column(k));
        }

        Blas.Gram(roots, lower, beta: IsNegativeSide ? 1 : 0);
    }

    /// <summary>One entry of the smaller side's part of the matrix.</summary>
    [MethodImpl(Interop.Vectors.Hot)]
    public double SideEntry(int row, int column)
    {
        ReadOnlySpan<double> first = Side.Column(row), second = Side.Column(column),
            values = Values.Slice(First, first.Length);
        double sum = 0;
        for (int k = 0; k < first.Length; k++)
        {
            sum += first[k] * values[k] * second[k];
        }

        return sum;
    }

    /// <summary>
    /// Must precede the derivative's products. Within the side Ω is halved, as the result is symmetrised.
    /// </summary>
    [MethodImpl(Interop.Vectors.Hot)]
    public void PrepareDerivative()
    {
        ReadOnlySpan<double> own = Values.Slice(First, Size);
        for (int j = 0; j < order && Size > 0; j++)
        {
            (double other, bool isOwn) = (Values[j], j >= First && j < First + own.Length);
            Span<double> weights = _weights.AsMatrix(own.Length, order).Column(j);
            for (int k = 0; k < own.Length; k++)
            {
                weights[k] = isOwn ? 0.5 : own[k] / (own[k] - other);
            }
        }
    }

    /// <summary>Turns Q'H into U', where the smaller side's derivative along H is Q U' + U Q'.</summary>
    public void Mix()
    {
        MatrixView work = _work.AsMatrix(Size, order);
        Blas.Multiply(Mixed, Vectors, work);
        Interop.Vectors.Multiply(work.Data, _weights[..work.Data.Length], work.Data);
        Blas.Multiply(work, Vectors, Mixed, transposeB: true);
    }

    /// <summary>Replaces a whole symmetric H by the projection's derivative along it, in the lower triangle.</summary>
    public void Differentiate(MatrixView direction)
    {
        Blas.Multiply(Side, direction, Mixed);
        Mix();
        Blas.Multiply(Side, Mixed, direction, transposeA: true,
            alpha: IsNegativeSide ? -1 : 1, beta: IsNegativeSide ? 0.5 : 0);
        direction.AddUpperToLower();
    }

    /// <summary>
    /// Leaves Ω (P ∘ P)' in <see cref="Mixed"/>, from which <see cref="DiagonalAt"/> reads the derivative's diagonal.
    /// </summary>
    public void PrepareDiagonal(MatrixView scratch)
    {
        Interop.Vectors.Multiply(Vectors.Data, Vectors.Data, scratch.Data);
        Blas.Multiply(_weights.AsMatrix(Size, order), scratch, Mixed, transposeB: true);
    }

    /// <summary>
    /// How an entry of the projection follows that entry of the matrix; off the diagonal, without a small term.
    /// </summary>
    [MethodImpl(Interop.Vectors.Hot)]
    public double DiagonalAt(int row, int column)
    {
        ReadOnlySpan<double> first = Side.Column(row), second = Side.Column(column);
        ReadOnlySpan<double> firstMixed = Mixed.Column(row), secondMixed = Mixed.Column(column);
        double sum = 0;
        for (int k = 0; k < first.Length; k++)
        {
            sum += (first[k] * first[k] * secondMixed[k]) + (second[k] * second[k] * firstMixed[k]);
        }

        return IsNegativeSide ? 1 - sum : sum;
    }

    private static AlignedArray NewHalf(long order) => new(order * (order / 2));
}
