namespace NativeSdp;

/// <summary>The methods for the nearest correlation or covariance matrix.</summary>
public enum CorrelationMethod
{
    /// <summary>Newton's method, and the splitting for entry weights and for bounds that turn out to bind.</summary>
    Auto = 0,

    /// <summary>The dual semismooth Newton method of Qi and Sun. It takes no entry weights and no bounds.</summary>
    Newton = 1,

    /// <summary>The alternating direction method with Anderson's acceleration.</summary>
    Adm = 2,
}

/// <summary>
/// What the repaired matrix must meet. Matrices are symmetric, and given row after row. A solver copies them.
/// </summary>
public sealed record CorrelationOptions : SolverOptions
{
    /// <summary>The method.</summary>
    public CorrelationMethod Method { get; init; }

    /// <summary>Keep the input's diagonal, the variances, in place of ones.</summary>
    public bool IsCovariance { get; init; }

    /// <summary>The least eigenvalue of the result. If it is positive, a Cholesky factorisation succeeds.</summary>
    public double MinEigenvalue { get; init; }

    /// <summary>Positive numbers w. The squared change of entry (i, j) counts w_i w_j times.</summary>
    public double[]? RowWeights { get; init; }

    /// <summary>
    /// What each entry's change is multiplied by before it is squared. Where it is 0, the input may be NaN.
    /// </summary>
    public double[]? EntryWeights { get; init; }

    /// <summary>The entries that keep their value.</summary>
    public bool[]? Fixed { get; init; }

    /// <summary>The least value off the diagonal: one number for all, or one for each entry.</summary>
    public double[]? Lower { get; init; }

    /// <summary>The largest value off the diagonal, likewise.</summary>
    public double[]? Upper { get; init; }

    internal bool HasBounds => Lower is not null || Upper is not null;

    internal bool MaySplit => Method == CorrelationMethod.Adm || HasBounds || EntryWeights is not null;

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Method, nameof(Method));
        Guard.NotNegative(MinEigenvalue, nameof(MinEigenvalue));
        if (Method == CorrelationMethod.Newton && MaySplit)
        {
            throw new ArgumentException("Newton's method takes no entry weights, unknown entries or bounds.");
        }
    }

    internal void Validate(int order)
    {
        Guard.Order(order);
        Validate();
        Guard.Length(RowWeights?.Length ?? order, order, nameof(RowWeights));
        Check(RowWeights, 0, nameof(RowWeights), weight => weight is > 0 and <= double.MaxValue, "positive and finite");
        Check(EntryWeights, order, nameof(EntryWeights), weight => weight is >= 0 and <= double.MaxValue,
            "finite, and not negative");
        Check(Fixed, order, nameof(Fixed), _ => true, "");
        Check(Lower, Lower?.Length == 1 ? 1 : order, nameof(Lower), bound => bound < double.PositiveInfinity,
            "a number or -∞");
        Check(Upper, Upper?.Length == 1 ? 1 : order, nameof(Upper), bound => bound > double.NegativeInfinity,
            "a number or +∞");
    }

    /// <summary>An order of 0 stands for a vector.</summary>
    private static void Check<T>(T[]? values, int order, string name, Predicate<T> holds, string requirement)
        where T : IEquatable<T>
    {
        Guard.Length(values?.Length ?? 0, values is null || order == 0 ? values?.Length ?? 0 : order * order, name);
        for (int k = 0; k < values?.Length; k++)
        {
            bool isMirrored = order == 0 || values[k].Equals(values[(k % order * order) + (k / order)]);
            if (!holds(values[k]) || !isMirrored)
            {
                throw new ArgumentException(
                    Guard.Text(
                        $"{name}[{k}] is {values[k]}, and must be "
                        + $"{(holds(values[k]) ? "the same as its mirror image" : requirement)}."), name);
            }
        }
    }
}
