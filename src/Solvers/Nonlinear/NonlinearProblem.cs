namespace NativeSdp;

/// <summary>
/// The smooth functions f, h and g of a <see cref="NonlinearProblem"/>. g holds its blocks one after another: a vector
/// as n numbers, and a symmetric matrix as n × n. Outputs arrive filled with zeros.
/// </summary>
public interface INonlinearFunctions
{
    /// <summary>
    /// Returns f(x), and writes h(x) and g(x). A number that is not finite marks x as outside the domain.
    /// </summary>
    double Evaluate(ReadOnlySpan<double> x, Span<double> h, Span<double> g);

    /// <summary>Writes the gradient of fWeight f(x) + ⟨hWeights, h(x)⟩ + ⟨gWeights, g(x)⟩.</summary>
    void Gradient(ReadOnlySpan<double> x, double fWeight, ReadOnlySpan<double> hWeights, ReadOnlySpan<double> gWeights,
        Span<double> gradient);
}

/// <summary>Functions with the two products that Newton's method needs.</summary>
public interface ISecondOrderFunctions : INonlinearFunctions
{
    /// <summary>Writes the derivatives of h and g along a direction.</summary>
    void JacobianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> h, Span<double> g);

    /// <summary>Writes the Hessian of f(x) + ⟨hWeights, h(x)⟩ + ⟨gWeights, g(x)⟩ times a direction.</summary>
    void HessianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> hWeights, ReadOnlySpan<double> gWeights,
        ReadOnlySpan<double> direction, Span<double> product);
}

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
