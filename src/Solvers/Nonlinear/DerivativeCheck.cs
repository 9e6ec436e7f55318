namespace NativeSdp;

/// <summary>Compares a problem's derivatives with central differences in each variable, under random weights.</summary>
internal sealed class DerivativeCheck(NonlinearProblem problem, double[] x)
{
    private const double Agreement = 1e-5, Rounding = 1e-13;
    private readonly GuardedFunctions _functions = new(problem);
    private readonly List<string> _faults = [];

    private delegate double[] Map(double[] point);

    public List<string> Run()
    {
        double[] weights = new double[_functions.Length], none = new double[weights.Length];
        new SeededRandom(1).FillGaussian(weights);
        int equalities = problem.Equalities;
        CheckGradient("f", 1, none);
        CheckGradient("h", 0, [.. weights[..equalities], .. none[equalities..]]);
        CheckGradient("g", 0, [.. none[..equalities], .. weights[equalities..]]);

        // The Hessian is compared with differences of the gradient, which must be right first.
        bool isGradientRight = _faults.Count == 0;
        if (_functions.HasSecondOrder)
        {
            Compare("JacobianProduct", point => Evaluate(point).Constraints, unit =>
            {
                double[] product = new double[weights.Length];
                _functions.JacobianProduct(x, unit, product);
                return product;
            });
        }

        if (_functions.HasSecondOrder && isGradientRight)
        {
            Compare("HessianProduct", point => Gradient(point, 1, weights), unit =>
            {
                double[] product = new double[x.Length];
                _functions.HessianProduct(x, weights, unit, product);
                return product;
            });
        }

        return _faults;
    }

    private void CheckGradient(string part, double fWeight, double[] weights)
    {
        double[] gradient = Gradient(x, fWeight, weights);
        Compare($"Gradient, in the part of {part},", point =>
        {
            (double value, double[] constraints) = Evaluate(point);
            return [(fWeight * value) + Vectors.Dot(weights, constraints)];
        }, unit => [Vectors.Dot(gradient, unit)]);
    }

    private (double Value, double[] Constraints) Evaluate(double[] point)
    {
        double[] constraints = new double[_functions.Length];
        double value = _functions.Evaluate(point, constraints);
        return double.IsFinite(value) ? (value, constraints) : throw new CallbackException(nameof(Evaluate));
    }

    private double[] Gradient(double[] point, double fWeight, double[] weights)
    {
        double[] gradient = new double[x.Length];
        _functions.Gradient(point, fWeight, weights, gradient);
        return gradient;
    }

    /// <summary>Reports the first variable in which no step makes the differences agree.</summary>
    private void Compare(string name, Map function, Map derivative)
    {
        for (int k = 0; k < x.Length; k++)
        {
            double[] unit = new double[x.Length];
            unit[k] = 1;
            double[] given = derivative(unit);
            double size = Math.Max(Math.Abs(x[k]), 1e-2);
            if (Miss(function, given, k, 1e-7 * size) is not null
                && Miss(function, given, k, 1e-5 * size) is (double mine, double found))
            {
                _faults.Add(
                    Guard.Text($"{name} is wrong in x[{k}]: it gives {mine:G6} where differences give {found:G6}."));
                return;
            }
        }
    }

    private (double Given, double Found)? Miss(Map function, double[] given, int variable, double step)
    {
        double[] ahead = [.. x], behind = [.. x];
        (ahead[variable], behind[variable]) = (x[variable] + step, x[variable] - step);
        (double[] above, double[] below) = (function(ahead), function(behind));
        for (int i = 0; i < given.Length; i++)
        {
            double found = (above[i] - below[i]) / (2 * step), noise = Rounding * Math.Abs(above[i]) / step;
            if (!(Math.Abs(found - given[i]) <= (Agreement * (Math.Abs(found) + 1e-3)) + noise))
            {
                return (given[i], found);
            }
        }

        return null;
    }
}
