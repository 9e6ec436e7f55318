namespace NativeSdp.Tests;

public sealed class ConvexTests
{
    public static TheoryData<ConvexMethod> Methods =>
        [ConvexMethod.Auto, ConvexMethod.ModifiedAdm, ConvexMethod.PredictionCorrection];

    internal static MatrixEntry[] Form(double[,] matrix) =>
        [.. from i in Enumerable.Range(0, matrix.GetLength(0)) from j in Enumerable.Range(
            0, i + 1) select new MatrixEntry(i, j, matrix[i, j])];

    /// <summary>⟨A, X⟩ - log det X, by Gauss-Jordan elimination.</summary>
    internal static MatrixFunction Likelihood(double[,] sample) => (x, gradient) =>
    {
        (int order, double value) = (sample.GetLength(0), Vectors.Dot(x, sample.Flatten()));
        x.CopyTo(gradient);
        for (int k = 0; k < order; k++)
        {
            double pivot = gradient[k * (order + 1)];
            if (!(pivot > 0))
            {
                return double.PositiveInfinity;
            }

            (value, gradient[k * (order + 1)]) = (value - Math.Log(pivot), 1);
            Vectors.Scale(1 / pivot, gradient.Slice(k * order, order));
            for (int i = 0; i < order; i++)
            {
                (double factor, gradient[(i * order) + k]) = i == k
                    ? (0, gradient[(i * order) + k])
                    : (gradient[(i * order) + k], 0.0);
                Vectors.AddScaled(-factor, gradient.Slice(k * order, order), gradient.Slice(i * order, order));
            }
        }

        Vectors.Combine(1, sample.Flatten(), -1, gradient, gradient);
        return value;
    };

    [Theory]
    [MemberData(nameof(Methods))]
    public void LinearConstraintsAndBoundsAgreeWithTheLinearSolver(ConvexMethod method) => Expect.ForSeeds(10, random =>
    {
        double[,] cost = random.Symmetric(5);
        MatrixEntry[][] forms = [.. Enumerable.Range(0, 5).Select(_ => Form(random.Symmetric(5)))];
        double[] sides = [.. forms.Select(form => form.Sum(at => at.Row == at.Column ? at.Value / 2 : 0))];
        var program = new LinearProblem(Cone.Psd(5));
        Entry[] InBlock(MatrixEntry[] form) => Array.ConvertAll(form, at => new Entry(0, at.Row, at.Column, at.Value));
        program.SetObjective(InBlock(Form(cost)));
        program.SetBounds(0, -0.3, 1);
        Array.ForEach([0, 1, 2, 3, 4],
            k => program.AddConstraint(InBlock(forms[k]), k < 2 ? Relation.Equal : Relation.AtMost, sides[k]));
        var problem = new ConvexProblem(
            new Quadratic(QuadraticOperator.Identity(0), cost),
            [ConvexSet.Affine(forms[..2], sides.AsSpan(..2)), ConvexSet.Box(-0.3, 9), ConvexSet.Box(-9, 1),
            .. Enumerable.Range(2, 3).Select(k => ConvexSet.HalfSpace(forms[k], sides[k]))]);
        Expect.Near(LinearSdp.Solve(program, new() { Method = LinearMethod.InteriorPoint }).Report.Objective,
            Solve(problem, method).Report.Objective, 3e-5);
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void EveryOperatorReachesAPlantedOptimumAmongFiftyEllipsoids(ConvexMethod method) =>
        Expect.ForSeeds(6, random =>
    {
        // X and S are complementary, and the objective's linear term is chosen so that its gradient is S - Σ μ ∇q.
        const int Order = 6;
        double[,] basis = random.Orthogonal(Order), x = Dense.Compose(basis, [2, 1, 0.5, 0, 0, 0]),
            slope = Dense.Compose(basis, [0, 0, 0, 1, 1, 2]);
        List<ConvexSet> sets = [];
        for (int k = 0; k < 50; k++)
        {
            (QuadraticOperator map, double[,] image) = Operator(random, k, x);
            double[,] linear = random.Symmetric(Order);
            double value = Dense.Dot(x.Flat(), linear.Plus(0.5, image).Flat());
            sets.Add(ConvexSet.Ellipsoid(new(map, linear, k < 7 ? -value : -value - 1 - random.NextDouble())));
            slope = k < 7 ? slope.Plus(-0.3, image.Plus(1, linear)) : slope;
        }

        (QuadraticOperator objective, double[,] curved) = Operator(random, random.Next(6), x);
        Expect.Small(
            Solve(new(new Quadratic(objective, slope.Plus(-1, curved)), sets), method).Matrix.DistanceTo(x), 2e-4);
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void LeastSquaresFindsAConsistentMatrix(ConvexMethod method)
    {
        var random = new Random(1);
        double[,] planted = random.Planted(6, 2);
        double[][,] forms = [.. Enumerable.Range(0, 30).Select(_ => random.Symmetric(6))];
        ConvexProblem problem = ConvexProblem.LeastSquares(
            6, Array.ConvertAll(forms, Form), [.. forms.Select(form => Dense.Dot(form.Flat(), planted.Flat()))]);
        Expect.Small(Solve(problem, method).Matrix.DistanceTo(planted), 1e-3);
    }

    [Fact]
    public void TheGaussianLikelihoodHasItsClosedForms() => Expect.ForSeeds(5, random =>
    {
        // Without sets the optimum is the inverse. Under trace X ≤ t it is the inverse of A + μI.
        double[,] basis = random.Orthogonal(5);
        double[] values = [0.3, 0.5, 1, 2, 4];
        MatrixFunction objective = Likelihood(Dense.Compose(basis, values));
        double[,] Inverse(double shift) => Dense.Compose(basis, [.. values.Select(value => 1 / (value + shift))]);
        Expect.Small(Solve(new(5, objective)).Matrix.DistanceTo(Inverse(0)), 1e-4);
        Expect.Small(
            Solve(new(5, objective, ConvexSet.HalfSpace(Form(Dense.Identity(5)), values.Sum(value => 1 / (value + 1)))))
                .Matrix.DistanceTo(Inverse(1)), 1e-4);
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void ABallIsTheSameInEveryGuise(ConvexMethod method)
    {
        double[,] basis = new Random(1).Orthogonal(4), given = Dense.Compose(basis, [4, 3, -1, -2]),
            zero = new double[4, 4];
        ConvexSet[] balls =
        [
            ConvexSet.Ball(zero, 1), ConvexSet.Ellipsoid(Quadratic.Distance(zero, -0.5)),
            ConvexSet.Sublevel((x, gradient) =>
            {
                double grown = Math.Exp(Vectors.Norm(x));
                Vectors.Scale(grown / Math.Max(Vectors.Norm(x), 1e-300), x, gradient);
                return grown - Math.E;
            }),
            ConvexSet.FromProjection((x, result) => Vectors.Scale(1 / Math.Max(1, Vectors.Norm(x)), x, result)),
        ];
        Assert.All(balls, ball => Expect.Small(Solve(ConvexProblem.NearestCovariance(given, ball), method)
            .Matrix.DistanceTo(Dense.Compose(basis, [0.8, 0.6, 0, 0])), 2e-5));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AMatrixThatNeedsNoChangeIsKept(ConvexMethod method)
    {
        double[,] given = new Random(1).Planted(5, 8);
        using var solver = new ConvexSdpSolver(ConvexProblem.NearestCovariance(
            given, ConvexSet.Affine([[new(0, 0, 1)]], [given[0, 0]])), new() { Method = method });
        double[] x = given.Flat();
        Assert.Equal(SolveStatus.Optimal, solver.Solve(x, x).Status);
        Expect.Near(given[1, 2], x[7]);
    }

    [Fact]
    public void TheOriginalMethodUsesTheCallersSubproblem()
    {
        double[,] given = CorrelationTests.Invalid(new(1), 8);
        var diagonal = ConvexSet.Box(Dense.Of(8, 8, (i, j) => i == j ? 1 : -1), Dense.Of(8, 8, (_, _) => 1));
        var cone = new SpectralThreshold(8, new(1));
        ConvexResult result = Solve(new(Quadratic.Distance(given), diagonal)
        {
            Subproblem = (centre, weight, nearest) =>
            {
                Vectors.Combine(1 / (1 + weight), given.Flatten(), weight / (1 + weight), centre, cone.Matrix.Data);
                cone.TryApply(0, 0);
                cone.Matrix.MirrorLower();
                cone.Matrix.Data.CopyTo(nearest);
            },
        });
        Assert.Equal("original-adm", result.Report.Method);
        Expect.Small(result.Matrix.DistanceTo(NearestCorrelation.Solve(given).Matrix), 1e-4);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void SetsThatDoNotMeetAreInfeasible(ConvexMethod method) => Assert.All<ConvexSet[]>(
        [
            [ConvexSet.HalfSpace(Form(Dense.Identity(3)), -1)], [ConvexSet.Box(1, 2), ConvexSet.Box(3, 4)],
                [ConvexSet.Box(1, 2), ConvexSet.Ball(new double[3, 3], 1)],
            [ConvexSet.Ellipsoid(Quadratic.Distance(Dense.Identity(3), 1))],
            [ConvexSet.Affine([[new(0, 1, 1)], [new(1, 0, 1)]], [0, 1])],
        ],
        sets =>
            Assert.Equal(SolveStatus.PrimalInfeasible, ConvexSdp.Solve(
                ConvexProblem.NearestCovariance(Dense.Identity(3), sets), new() { Method = method }).Report.Status));

    private static ConvexResult Solve(ConvexProblem problem, ConvexMethod method = ConvexMethod.Auto)
    {
        ConvexResult result = ConvexSdp.Solve(problem, new() { Method = method });
        Assert.Equal(SolveStatus.Optimal, result.Report.Status);
        Assert.True(result.Matrix.IsPositive(1e-10));
        return result;
    }

    /// <summary>One of the kinds of operator, and its value at x by plain arithmetic.</summary>
    private static (QuadraticOperator Map, double[,] Image) Operator(Random random, int kind, double[,] x)
    {
        double[,] Definite() => Dense.Compose(random.Orthogonal(6), [0.5, 0.7, 1, 1, 1.5, 2]);
        double[,] u = Definite(), v = kind % 6 == 2
            ? u.Times(u)
            : Definite(), weights = Dense.Of(6, 6, (i, j) => 0.5 + Math.Abs(u[i, j] + u[j, i]));
        double[][,] forms = [.. Enumerable.Range(0, 40).Select(_ => new double[6, 6].Plus(0.1, random.Symmetric(6)))];
        return (kind % 6) switch
        {
            0 => (QuadraticOperator.Identity(2), x.Plus(1, x)),
            1 => (QuadraticOperator.Hadamard(weights), Dense.Of(6, 6, (i, j) => weights[i, j] * x[i, j])),
            2 or 3 => (QuadraticOperator.Kronecker(u, v),
            new double[6, 6].Plus(0.5, u.Times(x).Times(v)).Plus(0.5, v.Times(x).Times(u))),
            4 => (QuadraticOperator.SumOfSquares(Array.ConvertAll(forms, Form)),
            forms.Aggregate(new double[6, 6], (sum, form) => sum.Plus(Dense.Dot(form.Flat(), x.Flat()), form))),
            _ => (QuadraticOperator.From((given, result) => Vectors.Scale(3, given, result)), x.Plus(2, x)),
        };
    }
}
