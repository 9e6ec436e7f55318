namespace NativeSdp.Cli;

/// <summary>The pictures of solve and relax.</summary>
internal static class LinearPictures
{
    public static IEnumerable<Figure> Of(LinearSolution solution)
    {
        Cone[] blocks = solution.Layout.Blocks.ToArray();
        IEnumerable<double> Eigenvalues(BlockMatrix matrix) =>
            blocks.SelectMany((cone, block) => EigenvaluesOf(Numbers(matrix, block, cone), cone));
        yield return blocks.Any(cone => cone is { Kind: ConeKind.Psd, Size: > Spectrum.MostOrder })
            ? Spectrum.TooLarge
            : Spectrum.Of(
                "All blocks together. At an optimum, S is zero wherever X is not.", "eigenvalue",
                ("X, largest first", Eigenvalues(solution.X).OrderDescending()),
                ("S, least first", Eigenvalues(solution.S).Order()));
    }

    /// <summary>A relaxation gives each node a vector. A further row, if there is one, comes last.</summary>
    public static IEnumerable<Figure> Of(LinearSolution solution, Assignment rounded)
    {
        Cone cone = solution.Layout.Blocks[0];
        (double X, double Y)[] plane =
            cone.Size > Spectrum.MostOrder ? [] : DenseSpectrum.Plane(Numbers(solution.X, 0, cone), cone.Size);
        var chart =
            new Chart("first direction", Spacing.Linear, "second direction", Spacing.Linear) { KeepsShape = true };
        foreach (IGrouping<int, int> part in Enumerable.Range(0, Math.Min(plane.Length, rounded.Values.Length))
            .GroupBy(node => rounded.Values[node]).OrderBy(part => part.Key))
        {
            chart.Scatter($"{part.Key}", part.Select(node => new Dot(plane[node].X, plane[node].Y, $"{node + 1}")));
        }

        if (!chart.IsEmpty)
        {
            yield return new(
                "Nodes", "Their vectors in X's two leading directions, coloured by the rounded value.", chart.Draw());
        }

        yield return Of(solution).Single();
    }

    private static double[] Numbers(BlockMatrix matrix, int block, Cone cone)
    {
        double[] numbers = new double[cone.Kind == ConeKind.Psd ? cone.Size * cone.Size : cone.Size];
        matrix.CopyTo(block, numbers);
        return numbers;
    }

    private static double[] EigenvaluesOf(double[] numbers, Cone cone) => cone.Kind switch
    {
        ConeKind.Psd => DenseSpectrum.Values(numbers, cone.Size),
        ConeKind.Nonnegative => numbers,
        ConeKind.SecondOrder when numbers.Skip(1).Aggregate(0.0, double.Hypot) is var radius =>
            [numbers[0] + radius, numbers[0] - radius],
        _ => [],
    };
}
