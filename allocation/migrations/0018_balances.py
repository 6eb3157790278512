from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('allocation', '0017_calls'),
        ('members', '0013_two_people'),
    ]

    operations = [
        migrations.CreateModel(
            name='OpenBalance',
            fields=[
            ],
            options={
                'verbose_name': 'balance',
                'verbose_name_plural': 'balances',
                'proxy': True,
                'default_permissions': (),
                'indexes': [],
                'constraints': [],
            },
            bases=('allocation.payment',),
        ),
        migrations.RemoveConstraint(
            model_name='payment',
            name='paid_once_a_year',
        ),
        migrations.RemoveConstraint(
            model_name='payment',
            name='one_price_a_stay',
        ),
        migrations.RemoveConstraint(
            model_name='payment',
            name='given_back_within_the_amount',
        ),
        migrations.RemoveConstraint(
            model_name='payment',
            name='a_duplicate_is_due_back',
        ),
        migrations.AddField(
            model_name='payment',
            name='balance_before',
            field=models.DecimalField(decimal_places=2, max_digits=14, null=True, verbose_name='balance before the upgrade'),
        ),
        migrations.AddField(
            model_name='payment',
            name='method',
            field=models.CharField(blank=True, choices=[('transfer', 'Bank transfer'), ('cheque', 'Cheque'), ('cash', 'Cash'), ('card', 'Bank card'), ('salary', 'Through the payroll')], db_default='', default='', max_length=10, verbose_name='method'),
        ),
        migrations.AddField(
            model_name='payment',
            name='moved_on',
            field=models.DateField(null=True, verbose_name='date'),
        ),
        migrations.AddField(
            model_name='payment',
            name='reference',
            field=models.CharField(blank=True, db_default='', default='', max_length=100, verbose_name='reference'),
        ),
        migrations.AddField(
            model_name='payment',
            name='returned_at',
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name='season',
            name='how_to_pay',
            field=models.TextField(blank=True, default='', max_length=1000, verbose_name='how to pay'),
        ),
        migrations.AddField(
            model_name='season',
            name='how_to_pay_ar',
            field=models.TextField(blank=True, default='', max_length=1000, verbose_name='how to pay, in Arabic'),
        ),
        migrations.AddField(
            model_name='season',
            name='how_to_pay_fr',
            field=models.TextField(blank=True, default='', max_length=1000, verbose_name='how to pay, in French'),
        ),
        migrations.AddField(
            model_name='season',
            name='pay_by',
            field=models.DateField(blank=True, help_text='A stay that begins sooner, or is given later, is paid by its arrival.', null=True, verbose_name='pay by'),
        ),
        migrations.AlterField(
            model_name='payment',
            name='status',
            field=models.CharField(choices=[('sent', 'In a batch'), ('paid', 'Paid'), ('returned', 'Returned by the bank'), ('unknown', 'Payment unknown'), ('void', 'Not paid'), ('written_off', 'Written off')], max_length=12, verbose_name='status'),
        ),
        migrations.AddConstraint(
            model_name='payment',
            constraint=models.CheckConstraint(condition=models.Q(('amount__gte', 0), ('batch', None), _connector='OR'), name='a_refund_is_in_no_batch'),
        ),
    ]
