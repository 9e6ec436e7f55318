namespace NativeSdp;

/// <summary>Minimise f(x) subject to h(x) = 0 and g(x) in a product of cones. Nothing needs to be convex.</summary>
public sealed class NonlinearProblem
{
    /// <summary>A problem in so many variables, with so many entries of h, and these blocks of g.</summary>
    public NonlinearProblem(INonlinearFunctions functions, int variables, int equalities,
        params ReadOnlySpan<Cone> blocks)
    {
        ArgumentNullException.ThrowIfNull(functions);
        Guard.Range(variables > 0, variables, nameof(variables), "positive");
        Guard.Range(equalities >= 0, equalities, nameof(equalities), "0 or more");
        foreach (Cone block in blocks)
        {
            Guard.Range(block.Kind != ConeKind.Free, block.Kind, nameof(blocks), "a cone that constrains");
        }

        (Functions, Variables, Equalities, Layout) =
            (functions, variables, equalities, blocks.IsEmpty ? null : new(blocks));
    }

    internal INonlinearFunctions Functions { get; }

    internal int Variables { get; }

    internal int Equalities { get; }

    /// <summary>Null without blocks.</summary>
    internal BlockLayout? Layout { get; }

    internal ReadOnlySpan<Cone> Blocks => Layout is null ? [] : Layout.Blocks;

    /// <summary>Bilinear matrix inequalities: minimise objective · x with the sum of the terms in the cones.</summary>
    public static NonlinearProblem Bilinear(
        ReadOnlySpan<double> objective, ReadOnlySpan<Cone> blocks, ReadOnlySpan<BilinearTerm> terms) =>
        new(new BilinearFunctions(objective, new(blocks), terms), objective.Length, 0, blocks);

    /// <summary>Compares the derivatives that you gave with central differences at a point.</summary>
    /// <returns>A sentence for each one that is wrong; none when all agree.</returns>
    public IReadOnlyList<string> CheckDerivatives(ReadOnlySpan<double> x)
    {
        Guard.Length(x.Length, Variables, nameof(x));
        Guard.Finite(x, nameof(x));
        return new DerivativeCheck(this, x.ToArray()).Run();
    }
}
