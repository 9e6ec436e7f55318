namespace NativeSdp;

/// <summary>Your own smooth convex function of a symmetric matrix. Matrices are whole, row after row.</summary>
/// <param name="x">The matrix.</param>
/// <param name="gradient">Takes the gradient, and arrives as zeros. Only its symmetric part counts.</param>
/// <returns>The value, or +∞ outside the function's domain.</returns>
public delegate double MatrixFunction(ReadOnlySpan<double> x, Span<double> gradient);

/// <summary>Your own map of symmetric matrices, which are whole, row after row. The result arrives as zeros.</summary>
public delegate void MatrixMap(ReadOnlySpan<double> x, Span<double> result);

/// <summary>Writes the X ⪰ 0 that minimises the objective plus weight |X - centre|² / 2.</summary>
public delegate void ProximalStep(ReadOnlySpan<double> centre, double weight, Span<double> result);

/// <summary>Calls the caller's functions, and names the one that fails.</summary>
internal static class Callbacks
{
    public static double Call(this MatrixFunction function, ReadOnlySpan<double> x, Span<double> gradient, string name)
    {
        double value;
        gradient.Clear();
        try
        {
            value = function(x, gradient);
        }
        catch (Exception cause)
        {
            throw new CallbackException(name, cause);
        }

        if (value != double.PositiveInfinity)
        {
            CallbackException.ThrowUnlessFinite(new(in value), name);
            Accept(gradient, name);
        }

        return value;
    }

    public static void Call(this MatrixMap map, ReadOnlySpan<double> x, Span<double> result, string name)
    {
        result.Clear();
        try
        {
            map(x, result);
        }
        catch (Exception cause)
        {
            throw new CallbackException(name, cause);
        }

        Accept(result, name);
    }

    public static void Call(this ProximalStep step, ReadOnlySpan<double> centre, double weight, Span<double> result)
    {
        const string Name = "The subproblem";
        result.Clear();
        try
        {
            step(centre, weight, result);
        }
        catch (Exception cause)
        {
            throw new CallbackException(Name, cause);
        }

        Accept(result, Name);
    }

    private static void Accept(Span<double> result, string name)
    {
        CallbackException.ThrowUnlessFinite(result, name);
        Squares.Symmetrize(result);
    }
}
