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

        var start = new AlignedArray((long)order * order);
        new SeededRandom(1).FillGaussian(start);
        Squares.Symmetrize(start);
        return 1.05 * PowerMethod.Norm(start, steps: 40, (vector, image) => Apply(vector, image));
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
