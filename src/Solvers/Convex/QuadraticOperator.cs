namespace NativeSdp;

/// <summary>A self-adjoint, positive semidefinite linear map Q of symmetric matrices.</summary>
public sealed class QuadraticOperator
{
    private QuadraticOperator(int? order, Func<int, string, QuadraticKernel> newKernel) =>
        (Order, NewKernel) = (order, newKernel);

    /// <summary>The order of the matrices, if the operator has one of its own.</summary>
    internal int? Order { get; }

    /// <summary>Makes one solver's copy for an order. The text names it in errors.</summary>
    internal Func<int, string, QuadraticKernel> NewKernel { get; }

    /// <summary>Q(X) = scale X. A scale of 0 makes the function linear.</summary>
    public static QuadraticOperator Identity(double scale = 1)
    {
        Guard.NotNegative(scale, nameof(scale));
        return new(null, (order, _) => new DiagonalKernel(order, [scale]));
    }

    /// <summary>Q(X) = H ∘ X, entry by entry, for weights that are not negative.</summary>
    public static QuadraticOperator Hadamard(double[,] weights)
    {
        double[] copy = Squares.CopySymmetric(weights, nameof(weights));
        Guard.Range(copy.Min() >= 0, copy.Min(), "The least weight", "at least 0");
        return new(weights.GetLength(0), (order, _) => new DiagonalKernel(order, copy));
    }

    /// <summary>Q(X) = (U X V + V X U) / 2, for positive semidefinite U and V.</summary>
    public static QuadraticOperator Kronecker(double[,] u, double[,] v)
    {
        (double[] first, double[] second) = (Squares.CopySymmetric(u, nameof(u)), Squares.CopySymmetric(v, nameof(v)));
        Guard.Length(second.Length, first.Length, nameof(v));
        return new(u.GetLength(0), KroneckerKernel.Maker(u.GetLength(0), first, second));
    }

    /// <summary>Q(X) = Σ ⟨A_k, X⟩ A_k. An entry off the diagonal stands for both of its places.</summary>
    public static QuadraticOperator SumOfSquares(IReadOnlyList<MatrixEntry[]> forms)
    {
        MatrixEntry[][] copy = LinearForms.Copy(forms);
        return new(null, (order, _) => new FormsKernel(order, LinearForms.Rows(order, copy)));
    }

    /// <summary>Your own operator.</summary>
    public static QuadraticOperator From(MatrixMap apply)
    {
        ArgumentNullException.ThrowIfNull(apply);
        return new(null, (order, name) => new CallerKernel(order, apply, name + "'s operator"));
    }
}
