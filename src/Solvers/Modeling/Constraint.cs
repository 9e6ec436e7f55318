namespace NativeSdp.Modeling;

/// <summary>The set that a constraint keeps its expression in.</summary>
internal enum ConstraintKind
{
    Zero,
    Nonnegative,
    Semidefinite,
    SecondOrder,
}

/// <summary>
/// What ==, &lt;=, &gt;=, &lt;&lt; or &gt;&gt; makes of two expressions. It holds once a model's
/// <see cref="Model.Add"/> has taken it.
/// </summary>
public sealed class Constraint
{
    /// <summary>The asymmetry that counts as rounding, relative to the largest coefficient.</summary>
    internal const double Rounding = 1e-10;

    internal Constraint(ConstraintKind kind, Expression body)
    {
        RequireLinear(body, "in a constraint", allowsSubtractedNorms: kind == ConstraintKind.Nonnegative);
        (Kind, Body) = (kind, body);
        if (kind == ConstraintKind.Semidefinite && FindAsymmetry() is (int row, int column))
        {
            throw new ArgumentException(Guard.Text(
                $"A matrix inequality must be symmetric, and entries ({row}, {column}) and ({column}, {row}) differ."));
        }
    }

    internal ConstraintKind Kind { get; }

    /// <summary>The large side less the small one; for an equality, left less right.</summary>
    internal Expression Body { get; }

    internal static void RequireLinear(Expression body, string where, bool allowsSubtractedNorms = false)
    {
        for (int place = 0; place < body.EntryCount; place++)
        {
            foreach (Term term in body.CellAt(place))
            {
                if (term is { Variable: not 0, Parameter: not 0 })
                {
                    throw new ArgumentException(
                        $"A parameter multiplies a variable {where}, which would need a new set-up. Use a constant.");
                }

                if (term.IsNorm && !(allowsSubtractedNorms && term.Value < 0))
                {
                    throw new ArgumentException(
                        $"A norm is misplaced {where}: it may be minimised, or be on the small side of <= or >=.");
                }
            }
        }
    }

    /// <summary>The first entry of a square body that differs from its mirror image by more than rounding.</summary>
    private (int Row, int Column)? FindAsymmetry()
    {
        // Each variable has its own scale, so that a large constant does not hide a wrong coefficient.
        Dictionary<long, double>? scales = null;
        var difference = new TermCollector();
        for (int row = 1; row < Body.Rows; row++)
        {
            for (int column = 0; column < row; column++)
            {
                foreach (Term term in difference.Add(Body.Cell(row, column)).Add(Body.Cell(column, row), -1).Take())
                {
                    if (Math.Abs(term.Value) > Rounding * (scales ??= LargestCoefficients())[term.Key])
                    {
                        return (row, column);
                    }
                }
            }
        }

        return null;
    }

    private Dictionary<long, double> LargestCoefficients()
    {
        Dictionary<long, double> largest = [];
        for (int place = 0; place < Body.EntryCount; place++)
        {
            foreach (Term term in Body.CellAt(place))
            {
                largest[term.Key] = Math.Max(largest.GetValueOrDefault(term.Key), Math.Abs(term.Value));
            }
        }

        // What is left of a cancellation has no scale of its own.
        double least = 1e-4 * largest.Values.Max();
        return largest.ToDictionary(pair => pair.Key, pair => Math.Max(pair.Value, least));
    }
}
