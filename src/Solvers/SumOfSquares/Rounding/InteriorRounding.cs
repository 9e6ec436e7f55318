namespace NativeSdp;

/// <summary>
/// Round and project, after Peyrl and Parrilo: a Gram matrix well inside its face stays there when its entries are
/// rounded and the equations restored. A face with no inside is reduced first.
/// </summary>
internal sealed class InteriorRounding(Polynomial target, SharedLimits limits)
{
    // Margins this close to 0, beside coefficients near 1, may be 0.
    private const double Doubt = 1e-6;
    private readonly int _shift = target.UnitShift();
    private int _solvesLeft = 30;

    /// <summary>The face of the last squares found.</summary>
    public Face? FinalFace { get; private set; }

    /// <summary>
    /// The exact elimination costs about the fifth power of the order, and a solve the cube of the equations.
    /// </summary>
    public static bool CanAfford(GramBasis basis) => basis.Order <= 220 && basis.Products.Count <= 5000;

    /// <summary>
    /// The largest t for which a Gram matrix is at least t I, with that matrix, for the target scaled to 1.
    /// </summary>
    public (double Margin, LinearSolution Solution) Centre(
        Face face, IEnumerable<int> equations, double tolerance = 1e-12)
    {
        // The matrix is X + (1 - u) I, so that the problem has an inside whatever the target.
        var problem = new LinearProblem(Cone.Psd(face.Order), Cone.Nonnegative(1));
        problem.SetObjective(new Entry(1, 0, 1));
        foreach (int number in equations)
        {
            List<Entry> entries = face.Constraint(number);
            double trace = entries.Sum(entry => entry.Row == entry.Column ? entry.Value : 0);
            problem.AddConstraint([.. entries, new(1, 0, -trace)], Relation.Equal,
                target[face.Monomials[number]].ToDouble(_shift) - trace);
        }

        LinearResult result = LinearSdp.Solve(
            problem, limits.For(new LinearSdpOptions { SeeksCentre = true, Tolerance = tolerance }),
            limits.Cancellation);
        _solvesLeft--;
        return (1 - result.Report.Objective, result.Solution);
    }

    /// <summary>Gives the margin on this face too, or NaN.</summary>
    public WeightedSquare[]? Find(Face face, out double margin)
    {
        margin = double.NaN;
        if (_solvesLeft <= 0 || limits.Limit is not null || face.Match(target, limits) is not { } equations)
        {
            return null;
        }

        (margin, LinearSolution solution) = Centre(face, equations.Independent);
        double[] gram = new double[face.Order * face.Order];
        solution.X.CopyTo(0, gram);
        if (!(margin > -Doubt) || !Vectors.AreFinite(gram))
        {
            return null;
        }

        for (int j = 0; j < face.Order; j++)
        {
            gram[j * (face.Order + 1)] += margin;
        }

        WeightedSquare[]? squares = RoundAndProject(face, equations, gram, margin);
        foreach (Rational[][] complement in squares is null && margin < Doubt
            ? RationalKernels.Complements(gram, face.Order)
            : [])
        {
            if (_solvesLeft <= 0 || limits.Limit is not null
                || (squares = Find(new(Array.ConvertAll(complement, face.Combine)), out _)) is not null)
            {
                break;
            }
        }

        return squares;
    }

    /// <summary>
    /// A linear functional that is negative on the target and whose moment matrix is positive semidefinite, so that it
    /// is negative on no square. A dual point short of the optimum lies inside its cone, where it can be rounded.
    /// </summary>
    public Dictionary<Monomial, Rational>? Separate(Face whole, GramBasis basis)
    {
        for (double tolerance = 1e-2; tolerance > 1e-13 && limits.Limit is null; tolerance *= 1e-2)
        {
            double[] dual = Centre(whole, Enumerable.Range(0, whole.Rows.Count), tolerance).Solution.Y.ToArray();
            double largest = Vectors.MaxMagnitude(dual);
            for (int bits = 4; bits <= 52 && largest is > 0 and < double.PositiveInfinity; bits += 4)
            {
                var values = whole.Monomials.Zip(dual).ToDictionary(
                    pair => pair.First, pair => (Rational)(long)Math.Round(Math.ScaleB(-pair.Second / largest, bits)));
                if (target.Coefficients.Aggregate(
                    default(Rational), (sum, term) => sum + (term.Value * values[term.Key])).Sign >= 0)
                {
                    continue;
                }

                Rational[][] moments = Array.ConvertAll(
                    basis.Monomials, first => Array.ConvertAll(basis.Monomials, second => values[first * second]));
                if (ExactLdl.MayBePositive(moments) && ExactLdl.Factor(moments, limits) is not null)
                {
                    return values;
                }
            }
        }

        return null;
    }

    /// <summary>The coarsest rounding that works gives the shortest certificate.</summary>
    private WeightedSquare[]? RoundAndProject(Face face, AffineEquations equations, double[] gram, double margin)
    {
        int order = face.Order;
        Rational content = Rational.Content(target.Coefficients.Values);
        double finest = Math.Log2(margin > 1e-13 ? margin / (1e3 * order) : 1e-3), offset = content.Log2 + _shift;
        for (int exponent = (int)-offset; exponent + offset >= finest && limits.Interruption is null; exponent -= 2)
        {
            (Rational step, double size) = (content * Rational.PowerOf(2, exponent), Math.Pow(2, exponent + offset));
            if (size > 1e3 * margin && margin > 1e-13 && order > 20)
            {
                continue;
            }

            var unknowns = new Rational[order * (order + 1) / 2];
            for (int unknown = 0; unknown < unknowns.Length; unknown++)
            {
                (int low, int high) = PackedTriangle.Locate(order, unknown);
                unknowns[unknown] =
                    new System.Numerics.BigInteger(Math.Round(gram[(low * order) + high] / size)) * step;
            }

            equations.Project(unknowns);
            Rational[][] matrix = [.. Enumerable.Range(0, order).Select(
                j => Enumerable.Range(0, order).Select(i => unknowns[PackedTriangle.Place(order, i, j)]).ToArray())];
            if (ExactLdl.MayBePositive(matrix) && ExactLdl.Factor(matrix, limits) is { } terms)
            {
                WeightedSquare[] squares = [.. terms.Select(term =>
                    WeightedSquare.Reduced(term.Weight, face.Combine(term.Column.Select(entry => (Rational)entry))))];
                FinalFace = face;
                return WeightedSquare.AddUpTo(squares, target) ? squares : null;
            }
        }

        return null;
    }
}
