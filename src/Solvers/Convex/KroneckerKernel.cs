namespace NativeSdp;

/// <summary>
/// The symmetrised Kronecker product. Where U and V commute, their common eigenvectors make it diagonal.
/// </summary>
internal sealed class KroneckerKernel(int order, AlignedArray u, AlignedArray v, AlignedArray basis, double[] diagonal)
    : QuadraticKernel(order)
{
    private readonly AlignedArray _work = new((long)order * order);

    public override ReadOnlySpan<double> Diagonal => diagonal;

    /// <summary>Does the work that solvers share.</summary>
    public static Func<int, string, QuadraticKernel> Maker(int order, double[] first, double[] second)
    {
        var eigen = new SymmetricEigen(order);
        AlignedArray u = Semidefinite(first, eigen, "u"), v = Semidefinite(second, eigen, "v"),
            basis = new(first.Length);

        // A combination with an irrational weight separates the eigenspaces of both.
        Vectors.Combine(1 / (Vectors.Norm(u) + double.Epsilon), u, 0.618034 / (Vectors.Norm(v) + double.Epsilon), v,
            basis);
        double[] diagonal = [];
        if (eigen.TryDecompose(basis.AsMatrix(order, order)))
        {
            eigen.Vectors.Data.CopyTo(basis);
            var probe = new KroneckerKernel(order, u, v, basis, []);
            if (probe.DiagonalOf(first) is { } left && probe.DiagonalOf(second) is { } right)
            {
                diagonal = [.. Enumerable.Range(0, first.Length).Select(k =>
                    Math.Max(0, ((left[k / order] * right[k % order]) + (right[k / order] * left[k % order])) / 2))];
            }
        }

        return (_, _) => new KroneckerKernel(order, u, v, basis, diagonal);
    }

    public override void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        x.CopyTo(result);
        Sandwich(u, result, v, transposeLeft: false, transposeRight: false);
    }

    public override void Rotate(Span<double> x, bool back)
    {
        if (diagonal.Length > 0)
        {
            Sandwich(basis, x, basis, transposeLeft: !back, transposeRight: back);
        }
    }

    private static AlignedArray Semidefinite(double[] entries, SymmetricEigen eigen, string name)
    {
        int order = (int)Math.Sqrt(entries.Length);
        var copy = new AlignedArray(entries.Length);
        entries.CopyTo(copy.Span);
        return eigen.TryDecompose(copy.AsMatrix(order, order), vectors: false)
            && eigen.Values[0] >= -1e-10 * eigen.Values[^1]
            ? copy
            : throw new ArgumentException($"{name} must be positive semidefinite.", name);
    }

    private double[]? DiagonalOf(double[] matrix)
    {
        double[] rotated = [.. matrix], values = new double[Order];
        Sandwich(basis, rotated, basis, transposeLeft: true, transposeRight: false);
        for (int j = 0; j < Order; j++)
        {
            (values[j], rotated[j * (Order + 1)]) = (rotated[j * (Order + 1)], 0);
        }

        return Vectors.Norm(rotated) <= 1e-11 * Vectors.Norm(values) ? values : null;
    }

    private void Sandwich(AlignedArray left, Span<double> x, AlignedArray right, bool transposeLeft,
        bool transposeRight)
    {
        MatrixView middle = new(x, Order, Order), work = _work.AsMatrix(Order, Order);
        Blas.Multiply(left.AsMatrix(Order, Order), middle, work, transposeA: transposeLeft);
        Blas.Multiply(work, right.AsMatrix(Order, Order), middle, transposeB: transposeRight);
        Squares.Symmetrize(x);
    }
}
