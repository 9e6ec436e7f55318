namespace NativeSdp;

/// <summary>
/// A point X of a <see cref="LinearProblem"/> and its multipliers. At an optimum, S + Z = C - Σ y_i A_i when
/// minimising and Σ y_i A_i - C when maximising, so y_i is the objective's rate of change with right side i.
/// </summary>
public sealed class LinearSolution
{
    /// <summary>Zeros in the shape of the problem as it is now, to be solved into or to be filled as a start.</summary>
    public LinearSolution(LinearProblem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        Layout = problem.Layout;
        MemoryBudget.Require(Bytes(problem), "The solution");
        Point = new(Layout.Dimension, problem.ConstraintCount, !problem.Bounds.IsEmpty);
    }

    /// <summary>The variable.</summary>
    public BlockMatrix X => new(Layout, Point.X);

    /// <summary>The multipliers y of the constraints.</summary>
    public Span<double> Y => Point.Y;

    /// <summary>The multipliers of the cones: the dual slack.</summary>
    public BlockMatrix S => new(Layout, Point.S);

    /// <summary>The multipliers of the bounds: positive at a lower bound, negative at an upper one.</summary>
    public BlockMatrix Z => new(Layout, Point.Z);

    internal BlockLayout Layout { get; }

    internal ConicPoint Point { get; }

    internal bool HasBounds => Point.Z.Length > 0;

    internal static long Bytes(LinearProblem problem) =>
        sizeof(double) * (((problem.Bounds.IsEmpty ? 2L : 3L) * problem.Layout.Dimension) + problem.ConstraintCount);
}
