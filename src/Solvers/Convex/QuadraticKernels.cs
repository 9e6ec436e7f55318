namespace NativeSdp;

/// <summary>One solver's copy of a <see cref="QuadraticOperator"/>. Matrices are whole.</summary>
internal abstract class QuadraticKernel(int order)
{
    public int Order => order;

    /// <summary>
    /// Q's entries in a basis where it is diagonal: one for all, or one each. Empty if none is known.
    /// </summary>
    public virtual ReadOnlySpan<double> Diagonal => default;

    public abstract void Apply(ReadOnlySpan<double> x, Span<double> result);

    /// <summary>Takes a matrix to that basis, or back.</summary>
    public virtual void Rotate(Span<double> x, bool back)
    {
    }

    /// <summary>Slightly more than the largest eigenvalue, by the power method. It allocates.</summary>
    public double Norm()
    {
        if (!Diagonal.IsEmpty)
        {
            return Vectors.MaxMagnitude(Diagonal);
        }

        AlignedArray vector = new((long)order * order), image = new((long)order * order);
        new SeededRandom(1).FillGaussian(image);
        Callbacks.Symmetrize(image);
        double norm = Vectors.Norm(image);
        for (int step = 0; step < 40 && norm > 0; step++)
        {
            Vectors.Scale(1 / norm, image, vector);
            Apply(vector, image);
            norm = Vectors.Norm(image);
        }

        return 1.05 * norm;
    }
}

/// <summary>A multiple of the identity, or a Hadamard product.</summary>
internal sealed class DiagonalKernel(int order, double[] weights) : QuadraticKernel(order)
{
    public override ReadOnlySpan<double> Diagonal => weights;

    public static void Multiply(ReadOnlySpan<double> weights, ReadOnlySpan<double> x, Span<double> result)
    {
        if (weights.Length == 1)
        {
            Vectors.Scale(weights[0], x, result);
        }
        else
        {
            Vectors.Multiply(weights, x, result);
        }
    }

    public override void Apply(ReadOnlySpan<double> x, Span<double> result) => Multiply(weights, x, result);
}

/// <summary>A sum of squared linear forms.</summary>
internal sealed class FormsKernel(int order, SparseMatrix forms) : QuadraticKernel(order)
{
    private readonly double[] _values = new double[forms.Rows];

    public override void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        forms.Multiply(x, _values);
        result.Clear();
        forms.AddTransposed(1, _values, result);
    }
}

/// <summary>The caller's own operator.</summary>
internal sealed class CallerKernel(int order, MatrixMap apply, string name) : QuadraticKernel(order)
{
    public override void Apply(ReadOnlySpan<double> x, Span<double> result) => apply.Call(x, result, name);
}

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
        Callbacks.Symmetrize(x);
    }
}
