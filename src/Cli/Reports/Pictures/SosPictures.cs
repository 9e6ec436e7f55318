namespace NativeSdp.Cli;

/// <summary>The pictures of sos.</summary>
internal static class SosPictures
{
    public static IEnumerable<Figure> Of(Polynomial polynomial, SosResult result)
    {
        if (result.Certificate is { Squares: [_, ..] squares })
        {
            yield return Coefficients(squares);
        }

        if (result.Refutation is { Kind: RefutationKind.NegativePoint, Point: var point })
        {
            yield return AlongRay(polynomial, [.. point.Select(value => (double)value)]);
        }
    }

    private static Figure Coefficients(IReadOnlyList<WeightedSquare> squares)
    {
        Dictionary<string, int> columns = [];
        List<Dictionary<int, double>> rows = [];
        foreach ((Rational weight, Polynomial root) in squares)
        {
            rows.Add([]);
            foreach ((Rational coefficient, int[] exponents) in root.Terms)
            {
                string monomial = new Polynomial(root.Variables, [(1, exponents)]).ToString();
                columns.TryAdd(monomial, columns.Count);
                rows[^1][columns[monomial]] = Math.Sqrt((double)weight) * (double)coefficient;
            }
        }

        var map = new HeatMap(
            new(rows.Count, [.. rows.Select((_, index) => $"square {index + 1}")]),
            new(columns.Count, [.. columns.Keys]), (row, column) => rows[row].GetValueOrDefault(column));
        return new("Squares", "The coefficients of each polynomial, times the root of its weight.", map.Draw());
    }

    private static Figure AlongRay(Polynomial polynomial, double[] point)
    {
        const int Steps = 200;
        double[] byDegree = new double[polynomial.Degree + 1];
        foreach ((Rational coefficient, int[] exponents) in polynomial.Terms)
        {
            byDegree[exponents.Sum()] +=
                exponents.Zip(point, (power, x) => Math.Pow(x, power)).Aggregate((double)coefficient, (a, b) => a * b);
        }

        Dot At(double t) => new(t, byDegree.Select((part, degree) => part * Math.Pow(t, degree)).Sum());
        return new(
            "A negative point", "The polynomial on the line from the origin, at t = 0, through the point, at t = 1.",
            new Chart("t", Spacing.Linear, "value", Spacing.Linear) { Level = ("", 0) }
                .Line("polynomial", Enumerable.Range(0, Steps + 1).Select(step => At(1.1 * step / Steps)))
                .Scatter("the point", [At(1)]).Draw());
    }
}
