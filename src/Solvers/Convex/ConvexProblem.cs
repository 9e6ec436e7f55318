namespace NativeSdp;

/// <summary>
/// Minimise a smooth convex function over the positive semidefinite matrices that lie in some convex sets. A problem
/// never changes, and any number of solvers may share it.
/// </summary>
public sealed class ConvexProblem
{
    /// <summary>A quadratic objective.</summary>
    public ConvexProblem(Quadratic objective, params IEnumerable<ConvexSet> sets)
        : this((objective ?? throw new ArgumentNullException(nameof(objective))).Order, sets) => Quadratic = objective;

    /// <summary>
    /// Your own objective. It must be finite at the start, which is the identity unless you give one.
    /// </summary>
    public ConvexProblem(int order, MatrixFunction objective, params IEnumerable<ConvexSet> sets)
        : this(order, sets) => Function = objective ?? throw new ArgumentNullException(nameof(objective));

    private ConvexProblem(int order, IEnumerable<ConvexSet> sets)
    {
        Guard.Order(order);
        (Order, Sets) = (order, [.. sets]);
        foreach ((int index, ConvexSet set) in Sets.Index())
        {
            Guard.Range(set is not null && (set.Order ?? order) == order, set?.Order, $"The order of set {index}",
                "the problem's");
            _ = LinearForms.Rows(order, [.. set!.Rows.Select(row => row.Form)]);
        }
    }

    /// <summary>The order of the matrices.</summary>
    public int Order { get; }

    /// <summary>
    /// A Lipschitz constant of your objective's gradient. Without it, steps are found by backtracking.
    /// </summary>
    public double? LipschitzConstant { get; init; }

    /// <summary>Your solver for the subproblem of the original method.</summary>
    public ProximalStep? Subproblem { get; init; }

    internal Quadratic? Quadratic { get; }

    internal MatrixFunction? Function { get; }

    internal ConvexSet[] Sets { get; }

    /// <summary>
    /// Minimise Σ (⟨A_k, X⟩ - targets[k])² / 2. An entry off the diagonal stands for both of its places.
    /// </summary>
    public static ConvexProblem LeastSquares(
        int order, IReadOnlyList<MatrixEntry[]> forms, ReadOnlySpan<double> targets, params IEnumerable<ConvexSet> sets)
    {
        Guard.Order(order);
        QuadraticOperator map = QuadraticOperator.SumOfSquares(forms);
        Guard.Length(targets.Length, forms.Count, nameof(targets));
        Guard.Finite(targets, nameof(targets));
        double[,] linear = new double[order, order];
        LinearForms.Rows(order, forms).AddTransposed(-1, targets, linear.Flatten());
        return new(new Quadratic(map, linear, Vectors.Dot(targets, targets) / 2), sets);
    }

    /// <summary>Minimise |X - matrix|² / 2, with equalities and inequalities among the sets.</summary>
    public static ConvexProblem NearestCovariance(double[,] matrix, params IEnumerable<ConvexSet> sets) =>
        new(Quadratic.Distance(matrix), sets);
}
