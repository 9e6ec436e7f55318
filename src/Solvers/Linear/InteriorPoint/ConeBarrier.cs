namespace NativeSdp;

/// <summary>What a step aims at: x ∘ s = target, less the second-order term of the predictor if it corrects.</summary>
internal readonly record struct Aim(double Target, bool Corrects);

/// <summary>
/// One cone in the interior-point method. Its linearised complementarity condition is dx = h - H ds, for a positive
/// definite H. All vectors are the cone's own part.
/// </summary>
internal abstract class ConeBarrier(Range range)
{
    public Range Range => range;

    /// <summary>x's = degree * μ on the central path.</summary>
    public abstract int Degree { get; }

    /// <summary>Writes size times the cone's identity.</summary>
    public abstract void SetIdentity(double size, Span<double> x);

    /// <summary>Takes the primal point. False if it is not inside the cone.</summary>
    public abstract bool TrySetPrimal(ReadOnlySpan<double> x);

    public abstract bool TrySetDual(ReadOnlySpan<double> s);

    /// <summary>Computes H for the two points, and adds A H A' to the lower triangle.</summary>
    public abstract void AddSchur(MatrixView schur);

    /// <summary>
    /// Writes dx = h - H ds, or -H ds without an aim. With <paramref name="forRows"/>, only the entries that A reads
    /// need be right.
    /// </summary>
    public abstract void Respond(ReadOnlySpan<double> ds, Aim? aim, bool forRows, Span<double> dx);

    /// <summary>Keeps the second-order term of the predictor.</summary>
    public abstract void Remember(ReadOnlySpan<double> dx, ReadOnlySpan<double> ds);

    /// <summary>The longest step, up to the most, that keeps the primal or the dual point in the cone.</summary>
    public abstract double LongestStep(bool primal, ReadOnlySpan<double> direction, double most);

    /// <summary>Adds weight a a' to the lower triangle, for a column a of A.</summary>
    public static void AddColumn(SparseMatrix columns, int column, double weight, MatrixView schur)
    {
        ReadOnlySpan<int> rows = columns.IndicesOf(column);
        ReadOnlySpan<double> values = columns.ValuesOf(column);
        for (int j = 0; j < rows.Length; j++)
        {
            Span<double> target = schur.Column(rows[j]);
            double factor = weight * values[j];
            for (int i = j; i < rows.Length; i++)
            {
                target[rows[i]] += factor * values[i];
            }
        }
    }
}
