namespace NativeSdp;

/// <summary>
/// A closed convex set of symmetric matrices. In a linear form, an entry off the diagonal stands for both of its
/// places. A solver with several threads projects onto different sets at once.
/// </summary>
public sealed class ConvexSet
{
    private ConvexSet()
    {
    }

    /// <summary>A solver puts the linear constraints of all sets into one.</summary>
    internal (MatrixEntry[] Form, bool IsEquality, double RightSide)[] Rows { get; private init; } = [];

    /// <summary>The bounds likewise: one number for all entries, or one each.</summary>
    internal (double[] Lower, double[] Upper)? Bounds { get; private init; }

    /// <summary>For any other set, makes a solver's projector. The text names it in errors.</summary>
    internal Func<int, string, SolveControl, Projector>? NewProjector { get; private init; }

    /// <summary>The order of its matrices, if the set has one of its own.</summary>
    internal int? Order { get; private init; }

    /// <summary>⟨A, X⟩ ≤ bound.</summary>
    public static ConvexSet HalfSpace(ReadOnlySpan<MatrixEntry> form, double bound)
    {
        Guard.Range(double.IsFinite(bound), bound, nameof(bound), "finite");
        return new() { Rows = [(form.ToArray(), false, bound)] };
    }

    /// <summary>⟨A_k, X⟩ = rightSides[k].</summary>
    public static ConvexSet Affine(IReadOnlyList<MatrixEntry[]> forms, ReadOnlySpan<double> rightSides)
    {
        MatrixEntry[][] copy = LinearForms.Copy(forms);
        Guard.Length(rightSides.Length, copy.Length, nameof(rightSides));
        Guard.Finite(rightSides, nameof(rightSides));
        return new() { Rows = [.. copy.Zip(rightSides.ToArray(), (form, side) => (form, true, side))] };
    }

    /// <summary>The same bounds on every entry. They may be infinite.</summary>
    public static ConvexSet Box(double lower, double upper)
    {
        Guard.Range(lower <= upper, lower, nameof(lower), "at most the upper bound");
        return new() { Bounds = ([lower], [upper]) };
    }

    /// <summary>Bounds on each entry. They may be infinite.</summary>
    public static ConvexSet Box(double[,] lower, double[,] upper)
    {
        (double[] least, double[] most) =
            (Squares.CopySymmetric(lower, nameof(lower), true), Squares.CopySymmetric(upper, nameof(upper), true));
        Guard.Length(most.Length, least.Length, nameof(upper));
        return new() { Bounds = (least, most), Order = lower.GetLength(0) };
    }

    /// <summary>|X - centre|_F ≤ radius.</summary>
    public static ConvexSet Ball(double[,] centre, double radius)
    {
        Guard.NotNegative(radius, nameof(radius));
        double[] copy = Squares.CopySymmetric(centre, nameof(centre));
        return new() { NewProjector = (_, _, _) => new BallProjector(copy, radius), Order = centre.GetLength(0) };
    }

    /// <summary>q(X) ≤ 0.</summary>
    public static ConvexSet Ellipsoid(Quadratic function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new()
        {
            NewProjector = (_, name, control) => new EllipsoidProjector(function, name, control),
            Order = function.Order
        };
    }

    /// <summary>g(X) ≤ 0, for a smooth convex g that is finite for every symmetric matrix.</summary>
    public static ConvexSet Sublevel(MatrixFunction function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new() { NewProjector = (order, name, control) => new SublevelProjector(order, function, name, control) };
    }

    /// <summary>Your own set, by the map to its nearest point.</summary>
    public static ConvexSet FromProjection(MatrixMap project)
    {
        ArgumentNullException.ThrowIfNull(project);
        return new() { NewProjector = (order, name, _) => new CallerProjector(order, project, name) };
    }
}
