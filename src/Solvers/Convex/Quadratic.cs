namespace NativeSdp;

/// <summary>The convex function q(X) = ⟨X, Q(X)⟩ / 2 + ⟨B, X⟩ + c.</summary>
public sealed class Quadratic
{
    /// <summary>Copies the linear term B.</summary>
    public Quadratic(QuadraticOperator map, double[,] linear, double constant = 0)
    {
        ArgumentNullException.ThrowIfNull(map);
        (Map, Linear, Order, Constant) =
            (map, Squares.CopySymmetric(linear, nameof(linear)), linear.GetLength(0), constant);
        Guard.Range(double.IsFinite(constant), constant, nameof(constant), "finite");
        Guard.Range((map.Order ?? Order) == Order, map.Order, "The operator's order", "that of the linear term");
    }

    internal QuadraticOperator Map { get; }

    internal double[] Linear { get; }

    internal double Constant { get; }

    internal int Order { get; }

    /// <summary>|X - centre|² / 2 + constant.</summary>
    public static Quadratic Distance(double[,] centre, double constant = 0)
    {
        int order = Squares.OrderOf(centre, nameof(centre));
        double[,] negative = new double[order, order];
        Vectors.Scale(-1, centre.Flatten(), negative.Flatten());
        return new(
            QuadraticOperator.Identity(), negative, constant + (Vectors.Dot(centre.Flatten(), centre.Flatten()) / 2));
    }
}
