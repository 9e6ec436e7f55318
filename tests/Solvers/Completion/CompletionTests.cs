namespace NativeSdp.Tests;

public sealed class CompletionTests
{
    public static TheoryData<CompletionMethod> Methods => [.. Enum.GetValues<CompletionMethod>()];

    internal static MatrixEntry[] Sample(Random random, double[,] matrix, double share, double noise = 0) =>
    [
        .. from i in Enumerable.Range(0, matrix.GetLength(0))
           from j in Enumerable.Range(0, matrix.GetLength(1))
           where random.NextDouble() < share
           select new MatrixEntry(i, j, matrix[i, j] + (noise * random.Gaussian())),
    ];

    internal static double[,] LowRank(Random random, int rows, int columns, int rank) =>
        random.Matrix(rows, rank).Times(random.Matrix(rank, columns));

    [Theory]
    [MemberData(nameof(Methods))]
    public void APlantedMatrixComesBackInEitherShape(CompletionMethod method) => Expect.ForSeeds(4, random =>
    {
        (int rows, int columns, int rank) = (random.Next(50, 220), random.Next(50, 220), random.Next(1, 5));
        double[,] matrix = LowRank(random, rows, columns, rank);
        AssertRecovers(matrix, rank, CompletionProblem.FromEntries(rows, columns, Sample(random, matrix, 0.55)),
            method);
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void SoItDoesThroughAnOperator(CompletionMethod method)
    {
        var random = new Random(1);
        double[,] matrix = LowRank(random, 9, 7, 1), probes = random.Matrix(50, 63),
            values = probes.Times(Dense.Of(63, 1, (k, _) => matrix[k / 7, k % 7]));
        AssertRecovers(matrix, 1, CompletionProblem.FromOperator(new DenseProbes(9, 7, probes), values.Flat()), method);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void TheLeastNuclearNormAgreesWithItsSemidefiniteForm(CompletionMethod method) =>
        Expect.ForSeeds(100, random =>
    {
        (int rows, int columns) = (random.Next(1, 10), random.Next(1, 10));
        MatrixEntry[] entries = Sample(random, random.Matrix(rows, columns), 0.6);
        var program = new LinearProblem(Cone.Psd(rows + columns));
        program.SetObjective([.. Enumerable.Range(0, rows + columns).Select(k => new Entry(0, k, 0.5))]);
        Array.ForEach(
            entries, at => program.AddConstraint([new(0, at.Row, rows + at.Column, 0.5)], Relation.Equal, at.Value));
        SolveReport report = MatrixCompletion.Solve(
            CompletionProblem.FromEntries(rows, columns, entries), new() { Method = method }).Report;
        Assert.Equal(SolveStatus.Optimal, report.Status);
        Expect.Near(LinearSdp.Solve(program, new() { Method = LinearMethod.InteriorPoint }).Report.Objective,
            report.Objective);
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void AWholeMatrixHasItsSingularValuesLowered(CompletionMethod method)
    {
        var random = new Random(1);
        (double[,] left, double[,] right) = (random.Orthogonal(6), random.Orthogonal(4));
        double[,] Compose(params double[] values) =>
            left.Times(Dense.Of(6, 4, (i, j) => i == j ? values[j] : 0)).Times(right);
        var problem = CompletionProblem.FromEntries(6, 4, Sample(random, Compose(9, 5, 5, 1), 1));
        (CompletionModel model, SolveReport report) =
            MatrixCompletion.Solve(problem, new() { Method = method, Lambda = 2 });
        Expect.Small(Dense.Of(6, 4, model.Predict).DistanceTo(Compose(7, 3, 3, 0)), 1e-4);
        Expect.Near((13 / 2.0) + (2 * 13), report.Objective);
        Assert.Equal((SolveStatus.Optimal, 0), MatrixCompletion.Solve(problem, new() { Method = method, Lambda = 9.5 })
            .Report is var zero ? (zero.Status, zero.Rank) : default);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void NoisyFitsMeetTheOptimalityConditionsAtAnyScale(CompletionMethod method) => Expect.ForSeeds(2, random =>
    {
        MatrixEntry[] entries = Sample(random, LowRank(random, 70, 110, 3), 0.3, noise: 0.5);
        CompletionResult Solve(double scale, double lambda) => MatrixCompletion.Solve(
            CompletionProblem.FromEntries(70, 110, [.. entries.Select(at => at with { Value = scale * at.Value })]),
            new() { Method = method, Lambda = lambda * scale });
        (CompletionModel model, SolveReport report) = Solve(1, 4);
        Assert.Equal(SolveStatus.Optimal, report.Status);

        // The residual over λ has norm at most 1, and maps V to U.
        double[,] dual = new double[70, 110], left = Dense.Of(70, model.Rank, (i, k) => model.RowFactor(i)[k]);
        Array.ForEach(entries, at => dual[at.Row, at.Column] = (at.Value - model.Predict(at.Row, at.Column)) / 4);
        Assert.True(Dense.Identity(70).Plus(-1, dual.Times(dual.Transpose())).IsPositive(1e-4));
        Expect.Small(dual.Times(Dense.Of(110, model.Rank, (j, k) => model.ColumnFactor(j)[k]))
            .DistanceTo(left) / left.Norm(), 1e-4);
        Assert.All([1e-6, 1e6], scale => Assert.InRange(Solve(scale, 4).Report.Iterations - report.Iterations, -1, 1));
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void ARankCapThatBindsIsReported(CompletionMethod method)
    {
        var random = new Random(1);
        var problem = CompletionProblem.FromEntries(60, 50, Sample(random, LowRank(random, 60, 50, 4), 0.7));
        foreach (double lambda in new[] { 0, 1.0 })
        {
            CompletionResult Solve(int cap) =>
                MatrixCompletion.Solve(problem, new() { Method = method, Lambda = lambda, MaxRank = cap });
            Assert.True(Solve(2) is { RankCapBinds: true, Report.Status: SolveStatus.Stalled, Model.Rank: 2 });
            Assert.True(Solve(4) is { RankCapBinds: false, Report.Status: SolveStatus.Optimal });
        }
    }

    [Fact]
    public void ValidationFindsOffsetsAndBeatsTheNoise()
    {
        var random = new Random(1);
        double[,] core = LowRank(random, 150, 80, 2),
            matrix = Dense.Of(150, 80, (i, j) => core[i, j] + 100 + (i % 7) - (j % 5));
        MatrixEntry[] entries = Sample(random, matrix, 0.5, noise: 0.5);
        CompletionResult result = MatrixCompletion.SolveWithValidation(CompletionProblem.FromEntries(150, 80, entries));
        Assert.Equal(SolveStatus.Optimal, result.Report.Status);
        Assert.InRange(Dense.Of(150, 80, result.Model.Predict).DistanceTo(matrix) / Math.Sqrt(150 * 80), 0, 0.35);
        Assert.InRange(result.ValidationError, 0.45, 0.65);

        // Folding in a row of the data gives that row again.
        double[] folded = new double[80];
        MatrixEntry[] row = [.. entries.Where(at => at.Row == 3)];
        result.Model.FoldIn([.. row.Select(at => at.Column)], [.. row.Select(at => at.Value)], folded);
        Assert.All(Enumerable.Range(0, 80), j => Expect.Near(result.Model.Predict(3, j), folded[j]));
    }

    [Fact]
    public void ZeroIsAValueAndAnEmptyLineGetsTheMeans()
    {
        CompletionModel model = MatrixCompletion.Solve(
            CompletionProblem.FromEntries(3, 3, [new(0, 0, 2), new(0, 1, 4), new(1, 0, 0), new(1, 1, 6)])).Model;
        Assert.Equal([0, 1, 3, 3], new[] { model.Predict(1, 0), model.Predict(2, 0), model.Predict(1, 2),
            model.Predict(2, 2) }.Select(value => Math.Round(value, 4)));
        Assert.All([Array.Empty<MatrixEntry>(), [new(0, 0, 0)], [new(0, 0, 5), new(0, 1, 5), new(1, 1, 5)]],
            entries => Assert.Equal(
            SolveStatus.Optimal,
            MatrixCompletion.SolveWithValidation(CompletionProblem.FromEntries(2, 2, entries)).Report.Status));
    }

    private static void AssertRecovers(double[,] matrix, int rank, CompletionProblem problem, CompletionMethod method)
    {
        (CompletionModel model, SolveReport report) = MatrixCompletion.Solve(problem, new() { Method = method });
        Assert.Equal((SolveStatus.Optimal, rank), (report.Status, model.Rank));
        Expect.Small(Dense.Of(model.Rows, model.Columns, model.Predict).DistanceTo(matrix) / matrix.Norm(), 2e-5);
    }
}

/// <summary>Each value is the inner product of X with a row of the probes.</summary>
internal sealed class DenseProbes(int rows, int columns, double[,] probes) : IMatrixOperator
{
    public int Rows => rows;

    public int Columns => columns;

    public int Count => probes.GetLength(0);

    public void Apply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int width, Span<double> result)
    {
        for (int place = 0; place < rows * columns; place++)
        {
            double entry =
                Vectors.Dot(left.Slice(place / columns * width, width), right.Slice(place % columns * width, width));
            for (int k = 0; k < Count; k++)
            {
                result[k] += probes[k, place] * entry;
            }
        }
    }

    public void ApplyAdjoint(ReadOnlySpan<double> multipliers, bool transposed, ReadOnlySpan<double> block, int width,
        Span<double> result)
    {
        for (int place = 0; place < rows * columns; place++)
        {
            (int to, int from) = transposed ? (place % columns, place / columns) : (place / columns, place % columns);
            for (int k = 0; k < Count; k++)
            {
                Vectors.AddScaled(probes[k, place] * multipliers[k], block.Slice(from * width, width),
                    result.Slice(to * width, width));
            }
        }
    }
}
