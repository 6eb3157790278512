FROM python:3.11-slim
WORKDIR /source
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
RUN pip install --no-cache-dir -c requirements.txt ".[sms,highs]"
RUN useradd --create-home subsidies && install -d -o subsidies -m 700 /backups
USER subsidies
WORKDIR /home/subsidies
ENV WEB_CONCURRENCY=4
EXPOSE 8000
CMD ["gunicorn", "config.wsgi", "--bind", "0.0.0.0:8000", "--threads", "4"]
